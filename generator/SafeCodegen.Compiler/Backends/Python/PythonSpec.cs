using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes spec.py: the names and numbers that a caller needs of the spec.</summary>
internal sealed class PythonSpec(PackagedController controller)
{
    /// <summary>Places for a row of the widest table.</summary>
    public const string Row = "ROW";

    private const string Measurement = "MEASUREMENT";

    /// <summary>Those that the package exports.</summary>
    public static IReadOnlyList<string> PublicNames { get; } =
    [
        "SAMPLE_TIME", "PATH_ORDER", "STATES", "INPUTS", "OUTPUTS", "THETAS", "MARGINS", "PARAMETERS", "TABLES",
        "INPUT_LOW", "INPUT_HIGH",
    ];

    public int WidestRow => Api.Tables.Select(table => table.Shape.Count).DefaultIfEmpty(0).Max();

    public int PathOrder => controller.Program.Path?.Order ?? 0;

    private NativeInterface Api => controller.Api;

    /// <summary>The constant that holds the names of an argument. Null where it has none of the spec's.</summary>
    public string? NamesOf(NativeFunction function, NativeArgument argument) =>
        argument.Vector is not { Kind.Length: > 0 } vector ? null
        : vector == Api.States && TakesMeasurement(function) ? Measurement
        : vector.CountName;

    public string Write()
    {
        var (limits, tables) = (controller.InputLimits, Api.Tables);
        (string Declaration, string Summary)[] constants =
        [
            ($"SAMPLE_TIME = {PythonText.Number(controller.Program.SampleTime)}", "Seconds between steps."),
            ($"PATH_ORDER = {NumberText.Of(PathOrder)}", "The highest derivative of a path that tracking uses."),
            Vector(Api.States, "The states. An array of them has a place for each, measured or not."),
            ($"{Measurement} = Names(STATES, optional={Strings(controller.Unmeasured)})",
                "The states as a step takes them. It ignores those that are not measured."),
            Vector(Api.Inputs, "The inputs."),
            Tuple("INPUT_LOW", "float", limits.Select(limit => PythonText.Number(limit.Low)),
                "The inputs' lower limits."),
            Tuple("INPUT_HIGH", "float", limits.Select(limit => PythonText.Number(limit.High)),
                "The inputs' upper limits."),
            Vector(Api.Outputs, "What `track` steers."),
            Vector(Api.Theta, "What the controller estimates."),
            Vector(Api.Margins, "The barriers, then the ends of the state ranges that are enforced."),
            Vector(Api.Parameters, "The run-time parameters."),
            Vector(new("TABLE", [.. tables.Select(table => table.Name)]), "The barriers that have rows."),
            Tuple("TABLE_COLUMNS", "Names", tables.Select(table => $"Names({Strings(table.Shape.Names)})"),
                "The columns of each table."),
            Tuple("TABLE_LENGTHS", "int", tables.Select(table => NumberText.Of(table.Rows.Count)),
                "How many rows each table has."),
            ($"{Row} = Names(map(str, range({NumberText.Of(WidestRow)})))", "Places for a row of the widest table."),
            ($"FINGERPRINT = \"{controller.Fingerprint}\"", "Of the C, which decides what a pickled controller means."),
        ];
        var lines = constants.Select(constant => $"{constant.Declaration}\n{PythonText.Docstring(constant.Summary)}");
        return $"\"\"\"The spec's names and numbers.\"\"\"\n\nfrom .names import Names\n\n{string.Join("\n\n", lines)}";
    }

    private static bool TakesMeasurement(NativeFunction function) =>
        function.Result == NativeResult.Status || function.Name == "is_inside_safe_set";

    private static string Strings(IEnumerable<string> names) => PythonText.Listed(names.Select(PythonText.Quoted));

    private static (string, string) Vector(NativeVector vector, string summary) =>
        ($"{vector.CountName} = Names({Strings(vector.Names)})", summary);

    private static (string, string) Tuple(string name, string type, IEnumerable<string> items, string summary) =>
        ($"{name}: tuple[{type}, ...] = {PythonText.Listed(items, "(", ")")}", summary);
}
