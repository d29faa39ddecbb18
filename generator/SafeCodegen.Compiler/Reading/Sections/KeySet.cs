namespace SafeCodegen.Compiler.Reading;

/// <summary>The keys of one kind of mapping. The JSON Schema has the same sets under the same titles.</summary>
internal sealed partial record KeySet(string Title, params string[] Keys)
{
    public static KeySet Spec { get; } = new(
        "a spec", "name", "namespace", "version", "sample_time", "delay", "jitter", "constants", "let", "states",
        "inputs", "plant", "dynamics", "unknowns", "disturbances", "parameters", "barriers", "backup", "controller",
        "scenario", "emit", "robot", "obstacles");

    public static KeySet State { get; } = new(
        "a state", "range", "enforce", "alpha", "class_k", "scale", "error", "measured", "initial");

    public static KeySet Input { get; } = new("an input", "range", "slew", "initial");

    public static KeySet Plant { get; } = new("the plant", "A", "B", "F", "theta", "lambda", "theta_set");

    public static KeySet Unknown { get; } = new("an unknown", "range", "guess", "drift");

    public static KeySet Disturbance { get; } = new("a disturbance", "range");

    public static KeySet ThetaSet { get; } = new("a theta_set", "ellipsoid", "inequalities");

    public static KeySet Ellipsoid { get; } = new("an ellipsoid", "center", "radii", "shape");

    public static KeySet Parameter { get; } = new("a parameter", "value", "range", "rate", "error", "drift");

    public static KeySet Barrier { get; } = new(
        "a barrier", "keep", "unless", "alpha", "class_k", "normalize", "each", "columns");

    public static KeySet Column { get; } = new("a column", "range", "rate", "error", "drift");

    public static KeySet Backup { get; } = new("the backup", "law", "horizon", "sample_time");

    public static KeySet Controller { get; } = new(
        "the controller", "method", "guard", "observer", "outputs", "combine", "K", "lqr", "Q", "gamma", "gamma_safety",
        "alpha", "delta", "softmin", "kappa", "window", "relax", "sampling", "smid");

    public static KeySet Lqr { get; } = new("the lqr section", "Q", "R");

    public static KeySet Gamma { get; } = new("the gamma section", "theta", "lambda");

    public static KeySet Relax { get; } = new("the relax band", "inner", "outer");

    public static KeySet Smid { get; } = new("the smid section", "risk", "noise");

    public static KeySet Scenario { get; } = new(
        "the scenario", "duration", "start", "truth", "track", "reference", "nominal", "parameters", "disturbances");

    public static KeySet Emit { get; } = new("the emit section", "fleet", "native");

    /// <summary>
    /// The key that is meant, in whatever case and with whatever joins its words: <c>SampleTime</c> is
    /// <c>sample_time</c>.
    /// </summary>
    public string? Find(string written) =>
        Keys.FirstOrDefault(key => key == written) ?? Keys.FirstOrDefault(key => Letters(key) == Letters(written));

    private static string Letters(string key) =>
        new([.. key.ToUpperInvariant().Where(letter => letter is not ('_' or '-' or ' '))]);
}
