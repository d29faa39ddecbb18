namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule NotObservable = new("SAFE150", Severity.Error, "No measurement reveals a state");
    public static readonly Rule NotWithObserver = new("SAFE151", Severity.Error,
        "A feature does not work with the observer or with a backup");
    public static readonly Rule DriftInChain = new("SAFE152", Severity.Error, "A chain cannot cover something that drifts");
    public static readonly Rule TooManyPieces = new("SAFE153", Severity.Error,
        "A step would have to move too large a set too often");
}
