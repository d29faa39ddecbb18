namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule UnmatchedTerm = new("SAFE030", Severity.Error,
        "No input reaches an unknown or nonlinear term");
    public static readonly Rule EntangledUnknown = new("SAFE031", Severity.Error,
        "An unknown is inside a function of the state");
    public static readonly Rule UnsupportedGain = new("SAFE032", Severity.Error,
        "An input does not enter through one constant gain");
    public static readonly Rule UnboundedCoefficient = new("SAFE033", Severity.Error,
        "A gain can vanish, or a coefficient has no bound");
    public static readonly Rule UnusedUnknown = new("SAFE034", Severity.Warning, "An unknown is in no equation");
    public static readonly Rule UnusedDisturbance = new("SAFE035", Severity.Warning, "A disturbance is in no equation");
    public static readonly Rule UnsolvableEquations = new("SAFE036", Severity.Error,
        "A list of equations cannot be solved for the derivatives");
    public static readonly Rule SingularEquations = new("SAFE037", Severity.Error,
        "The equations are singular inside the ranges");
    public static readonly Rule DeterminantUnproved = new("SAFE038", Severity.Note,
        "The equations were not proved solvable over the ranges");
    public static readonly Rule ParameterInPlant = new("SAFE039", Severity.Error,
        "The method cannot take a parameter in the plant");

    public static readonly Rule InvalidClassK = new("SAFE040", Severity.Error, "class_k is not a class-K function");
    public static readonly Rule DoubtfulClassK = new("SAFE041", Severity.Warning,
        "class_k is unused, infinitely steep or not proved to increase");
    public static readonly Rule DisturbanceBeforeInput = new("SAFE042", Severity.Error,
        "A disturbance with no worst end reaches a barrier before any input");
    public static readonly Rule RangeAssumed = new("SAFE043", Severity.Note,
        "No input reaches a state, so its range is an assumption");
    public static readonly Rule TinyCoupling = new("SAFE044", Severity.Warning,
        "A tiny term lowers a barrier's relative degree");
    public static readonly Rule FreeStates = new("SAFE045", Severity.Note, "Tracking leaves some states to themselves");
    public static readonly Rule TrackingSingular = new("SAFE046", Severity.Note,
        "The tracked outputs cannot be steered at some state");
    public static readonly Rule TrackingDoubtful = new("SAFE047", Severity.Warning,
        "Tracking is singular or unstable where the scenario starts");
}
