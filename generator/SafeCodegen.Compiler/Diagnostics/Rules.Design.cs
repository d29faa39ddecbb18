namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule Uncontrollable = new("SAFE050", Severity.Error, "The inputs cannot steer every state");
    public static readonly Rule NotHurwitz = new("SAFE051", Severity.Error, "The reference model is not stable");
    public static readonly Rule IllConditioned = new("SAFE052", Severity.Error,
        "The design cannot be computed accurately");
    public static readonly Rule CannotTrack = new("SAFE053", Severity.Error,
        "The tracked states cannot be held at a set point");
    public static readonly Rule EbsbNeedsKnownGain = new("SAFE054", Severity.Error,
        "EBSB needs every input gain to be known");
    public static readonly Rule SmidNeedsIndependentInputs = new("SAFE055", Severity.Error,
        "SMID needs independent inputs");
    public static readonly Rule UnusableThetaSet = new("SAFE056", Severity.Error, "The set of θ is empty");

    public static readonly Rule BarrierUnreachable = new("SAFE060", Severity.Error, "No input reaches a barrier");
    public static readonly Rule AlphaCount = new("SAFE061", Severity.Error,
        "A list of alphas does not fit the relative degree");
    public static readonly Rule BarrierNotSmooth = new("SAFE062", Severity.Warning,
        "A barrier has a kink or a jump that the guarantee does not cover");
    public static readonly Rule AuthorityUncertain = new("SAFE063", Severity.Error,
        "The input's effect on a barrier cannot be told from zero");
    public static readonly Rule DivisorNotPositive = new("SAFE064", Severity.Error,
        "A barrier's divisor is not positive");
    public static readonly Rule SingularPoint = new("SAFE065", Severity.Warning,
        "An expression leaves its domain inside the ranges");
    public static readonly Rule DomainUnproved = new("SAFE066", Severity.Note,
        "An expression was not proved to stay in its domain");
    public static readonly Rule RowDegreeDiffers = new("SAFE067", Severity.Error,
        "A row or a parameter's value changes a barrier's relative degree");

    public static readonly Rule KappaRefuted = new("SAFE070", Severity.Error,
        "kappa is below a gradient that was found");
    public static readonly Rule KappaUnproved = new("SAFE071", Severity.Warning,
        "kappa was neither proved nor refuted");
    public static readonly Rule KappaLoose = new("SAFE072", Severity.Warning,
        "The proof of κ ran out of work before it was tight");
    public static readonly Rule KappaMissing = new("SAFE073", Severity.Error,
        "EBSB needs a κ, and none could be proved");
    public static readonly Rule WindowDefaulted = new("SAFE074", Severity.Note,
        "No κ could be proved, so EBSF's window has the default slope");
    public static readonly Rule WindowNotIncreasing = new("SAFE075", Severity.Error,
        "The window does not increase with the error");
    public static readonly Rule UnusedKappaRefuted = new("SAFE076", Severity.Warning,
        "kappa is below a gradient that was found, but the method does not use it");

    public static readonly Rule SafeSetEmpty = new("SAFE080", Severity.Error, "The safe set is empty");
    public static readonly Rule DeltaPastWindow = new("SAFE081", Severity.Error,
        "delta is not below alpha times relax.outer");
    public static readonly Rule ConditionFails = new("SAFE082", Severity.Warning,
        "A condition of the safety theorems fails, or is in doubt");
    public static readonly Rule ConditionNote = new("SAFE083", Severity.Note,
        "A condition fails only by a cautious test, such as the loose error bound E");
    public static readonly Rule StartOutsideSafeSet = new("SAFE084", Severity.Warning,
        "The scenario starts outside the safe set");
    public static readonly Rule TooFastForSampling = new("SAFE085", Severity.Warning,
        "A rate is too fast for the sample time");
    public static readonly Rule BadlyScaled = new("SAFE086", Severity.Warning,
        "One sample moves a barrier too far for the law to see it");

    public static readonly Rule SoftminSettingUnused = new("SAFE110", Severity.Note,
        "Separate constraints do not use a setting of the softmin");
    public static readonly Rule DoubtFromDefaults = new("SAFE111", Severity.Note,
        "A condition fails only under the defaults that were fitted to the plant");

    public static readonly Rule NeedsSoftmin = new("SAFE130", Severity.Error,
        "The method has no form with separate constraints");
}
