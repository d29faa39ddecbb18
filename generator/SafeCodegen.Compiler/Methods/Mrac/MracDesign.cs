using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The design of one of the paper's methods.</summary>
public abstract record MracDesign(MracBasis Shared) : MethodDesign
{
    /// <summary>Why a condition on the softmin, its band or h* is moot.</summary>
    internal const string SeparateRows = "Does not apply: each barrier has a constraint of its own, at any distance.";

    public MatchedSpec Spec => Shared.Spec;

    public Combination Combine => Shared.Combine;

    public MracSettings Settings => Shared.Settings;

    public LinearDesign Linear => Shared.Linear;

    public TrackingDesign Tracking => Shared.Tracking;

    public UncertaintyDesign Uncertainty => Shared.Uncertainty;

    public Evidence Evidence => Shared.Evidence;

    /// <summary>Null where SMID is off.</summary>
    public SmidSettings? Smid => Shared.Smid;

    /// <summary>The band that the law uses. Separate constraints have none, whatever the settings say.</summary>
    public Relaxation? Band => Combine == Combination.Softmin ? Settings.Relax : null;

    /// <summary>The κ that the law uses: the spec's claim, or else the proved bound. Null where it has none.</summary>
    public double? Kappa { get; init; }

    public override double? ConstraintRate => Settings.Alpha;

    public override IReadOnlyList<NamedExpression> Outputs =>
        [.. Tracking.Outputs.Select(state => new NamedExpression(Spec.States[state].Name, Spec.States[state].Symbol))];

    /// <summary>Whether it learns θ and λ.</summary>
    public virtual bool Adapts => true;

    /// <summary>Whether its constraint is on the scaled last links, with a standoff δ and a band.</summary>
    public virtual bool UsesScaledLinks => true;

    /// <summary>The largest value found of what the constraint keeps positive: h̄, or else its least term.</summary>
    internal Witness? Peak => Combine == Combination.Softmin ? Evidence.SafeSet.Peak : Evidence.SafeSet.Deepest;

    /// <summary>The least h̄ at which the guarantee lets a run start.</summary>
    protected virtual double LeastStart => 0;

    /// <summary>Whether a table's column that declares no range must stay within its rows as written.</summary>
    internal virtual bool BoundsEveryColumn => false;

    internal abstract MracLaw CreateLaw(MracFrame frame, MracState state);

    internal override MethodProgram Build(ControllerDesign design) => new MracProgram(design, this).Build();

    internal override void Check(ControllerDesign design, ConditionList conditions)
    {
        conditions.Add(SafeSetHasStates(), design.Chains[0].SpanIn(Spec), warnsIfUnknown: true);
        if (UsesScaledLinks)
        {
            CheckStandoff(conditions);
            new AuthorityCondition(this, design.Chains).AddTo(conditions);
        }

        var softmin = Combine == Combination.Softmin ? Settings.Softmin : double.PositiveInfinity;
        StartCondition.Check(design, conditions, softmin, LeastStart);
        CheckSampledModel(conditions);
    }

    /// <summary>The verdict where L_g h̄ = 0 in the band, but the plant's own motion gives h̄' ≥ δ − αh̄ there.</summary>
    internal virtual Condition WhereDriftSuffices(Condition found, Witness loss) => Band is null ? found : found with
    {
        Verdict = Verdict.Note,
        Advice = "At every such state found, the plant's own motion meets the constraint. "
            + "Watch for infeasible steps in a stress run.",
    };

    private Condition SafeSetHasStates()
    {
        var unknown = new Condition("safe_set", "the safe set is not empty", Verdict.Unknown, Basis.Searched,
            "No safe state was found inside the ranges, though the set was not proved empty.",
            "Check the directions of the inequalities and the ranges"
            + (Combine == Combination.Softmin ? ", or raise softmin." : "."));
        return Peak is { } peak
            ? unknown with { Verdict = Verdict.Holds, Basis = Basis.Computed, Finding = Say($"h̄ reaches {peak.Value}.") }
            : unknown;
    }

    private void CheckStandoff(ConditionList conditions)
    {
        // From α·outer on it is an error, which has been reported.
        var (alpha, delta) = (Settings.Alpha, Settings.Delta);
        if (Settings.Relax is not { } relax || delta >= alpha * Band?.Outer) return;

        var verdict = ConditionList.HoldsIf(delta < alpha * relax.Inner);
        var condition = new Condition("delta", "delta < alpha * inner", verdict, Basis.Computed,
            Say($"delta is {delta}, and alpha * relax.inner is {alpha * relax.Inner}."),
            relax.Inner > 0 ? "Lower delta below that, or raise relax.inner." : "Raise relax.inner.");
        var given = Spec.Controller;
        conditions.Add(Band is null ? condition.Moot(SeparateRows) : condition, given.Delta?.Span ?? given.Relax?.Span);
    }

    private void CheckSampledModel(ConditionList conditions)
    {
        const double Rounding = 1e-12;
        var growth = Dense.SpectralRadius(Linear.HeldA.ToDense() + (Linear.HeldB.ToDense() * Linear.K.ToDense()));
        var verdict = ConditionList.HoldsIf(growth < 1 + Rounding);
        var condition = new Condition("gain_sampling", "K suits the sample time", verdict, Basis.Computed,
            Say($"The sampled reference model's largest pole has size {growth}."),
            "From 1 on it is unstable. Sample faster, or lower the gain.");
        var gain = Spec.Controller.Gain ?? Spec.Controller.LqrStateWeight;
        conditions.Add(condition, gain?.Span ?? Spec.SampleTime.Span, Rules.TooFastForSampling);
    }
}
