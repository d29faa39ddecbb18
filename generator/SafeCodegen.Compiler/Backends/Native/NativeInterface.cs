using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A controller's C interface, stated once for the header and for the exports that stand behind it.</summary>
internal sealed class NativeInterface
{
    private readonly string _prefix;
    private readonly bool _isGuarded, _hasObserver;
    private readonly Dictionary<StructShape, NativeVector> _vectors = [];

    public NativeInterface(ControllerProgram program)
    {
        var ports = program.Ports;
        _prefix = Ascii(Regex.Replace(program.Name, "(?<=[a-z0-9])(?=[A-Z])", "_")).ToLowerInvariant();
        (_isGuarded, _hasObserver) = (program.IsGuarded, program.Observer is not null);
        Outputs = Add("OUTPUT", ports.SetPoint);
        States = Add("STATE", ports.State);
        Inputs = Add("INPUT", ports.Input);
        Theta = Add("THETA", ports.Theta);
        Margins = Add("MARGIN", ports.Margins);
        Parameters = Add("PARAMETER", ports.Parameters);
        Tables = ports.Tables;

        NativeVector Add(string kind, StructShape shape) => _vectors[shape] = new(kind, shape.Names);
    }

    /// <summary>
    /// The C type, and the start of each function's name. The suffix keeps a spec named Timer clear of the C library's
    /// timer_create.
    /// </summary>
    public string Handle => _prefix + "_controller";

    /// <summary>The spec's name in lower case.</summary>
    public string Prefix => _prefix;

    public NativeVector States { get; }

    public NativeVector Inputs { get; }

    public NativeVector Outputs { get; }

    public NativeVector Theta { get; }

    public NativeVector Margins { get; }

    public NativeVector Parameters { get; }

    public IReadOnlyList<Table> Tables { get; }

    /// <summary>All but create and destroy. Each takes the controller first.</summary>
    public IEnumerable<NativeFunction> Functions()
    {
        NativeArgument state = In("state", States), input = Out("input", Inputs), table = new("table"), row = new("row");
        yield return new("step",
            "Computes the input for the safe reference nearest to this one, and learns. Returns the status.",
            "return (int)controller.Step(state, reference, input);", state, In("reference", Inputs), input)
        { Result = NativeResult.Status };
        if (Outputs.Names.Count > 0)
        {
            var target = In("target", Outputs);
            NativeArgument derivatives = new("derivatives", $"checked(orders * {target.Length})"), orders = new("orders");
            yield return new("track", "Steps towards a set point for the outputs. Returns the status.",
                "return (int)controller.Track(state, target, input);", state, target, input)
            { Result = NativeResult.Status };
            yield return new("track_path",
                "Steps along a path, given its first derivative for every output, then its second: "
                + "as many orders as you have.",
                "return (int)controller.Track(state, target, derivatives, input);",
                state, target, derivatives, orders, input)
            { Result = NativeResult.Status };
        }

        yield return new("filter", "Steps with another controller's input as the wish. Returns the status.",
            "return (int)controller.Filter(state, wish, input);", state, In("wish", Inputs), input)
        { Result = NativeResult.Status };
        yield return new("reset", "Forgets all that was learned.", "controller.Reset();");
        yield return new("reset_to", "Resets, and starts from estimates learned earlier.",
            "controller.Reset(theta, lambda);", In("theta", Theta), In("lambda", Inputs));
        yield return new("get_estimates", "Copies out the current estimates.",
            "controller.ThetaEstimate.CopyTo(theta);\ncontroller.LambdaEstimate.CopyTo(lambda);",
            Out("theta", Theta), Out("lambda", Inputs));
        yield return new("margins_at", "Each barrier's margin at any state.",
            "controller.MarginsAt(state, margins);", state, Out("margins", Margins));
        yield return new("is_inside_safe_set",
            "Returns 1 where the proof allows a start at this state, and 0 where not.",
            "return controller.IsInsideSafeSet(state) ? 1 : 0;", state)
        { Result = NativeResult.Truth };
        if (_isGuarded)
        {
            yield return new("get_contradictions",
                "Returns how many steps found a measurement that the spec's plant and sensors cannot give.",
                "return controller.Contradictions;")
            { Result = NativeResult.Count };
            yield return new("is_proved",
                "Returns 1 if the last step proved that this barrier holds until the next, and 0 if not.",
                "return controller.IsProved(barrier) ? 1 : 0;", Index("barrier", Margins))
            { Result = NativeResult.Truth };
        }

        if (_hasObserver)
        {
            yield return new("set_applied_input", "Says that this input was applied, and not the one that the last step returned.",
                "((Runtime::IObservingController)controller).SetAppliedInput(input);", In("input", Inputs));
        }

        if (Parameters.Names.Count > 0)
        {
            yield return new("set_parameters", "Sets all run-time parameters.",
                "controller.SetParameters(values);", In("values", Parameters));
        }

        if (Tables.Count == 0) yield break;
        yield return new("set_row", "Moves a row of a table: one value for each of its columns.",
            "controller.Table(table).Set(row, values);",
            table, row, new("values", "controller.Table(table).ColumnCount"));
        yield return new("enable_row", "Switches a row of a table on (1) or off (0).",
            "controller.Table(table).SetEnabled(row, enabled != 0);", table, row, new("enabled"));
    }

    /// <summary>Null for a struct that is none of the ports'.</summary>
    public NativeVector? VectorOf(StructShape shape) => _vectors.TryGetValue(shape, out var vector) ? vector : null;

    public string Constant(string name) => $"{_prefix.ToUpperInvariant()}_{name}";

    /// <summary>In C, with this name for the number type.</summary>
    public string Signature(NativeFunction function, string real)
    {
        var parameters = function.Arguments.Select(argument => argument.Length is null
            ? $"int32_t {argument.Name}"
            : $"{(argument.IsWritten ? "" : "const ")}{real} {argument.Name}[{argument.DeclaredLength}]");
        return $"int32_t {Handle}_{function.Name}({string.Join(", ", parameters.Prepend($"{Handle} *controller"))})";
    }

    public NativeArgument Out(string name, NativeVector vector) => In(name, vector) with { IsWritten = true };

    /// <summary>Linkers and older C compilers take only ASCII, so θ becomes u03b8.</summary>
    public static string Ascii(string name) =>
        Regex.Replace(name.Replace('.', '_'), "[^A-Za-z0-9_]", found => CNames.Code(found.Value[0]));

    public NativeArgument In(string name, NativeVector vector) =>
        new(name, NumberText.Of(vector.Names.Count), vector.Names.Count == 0 ? "" : Constant(vector.CountName))
        {
            Vector = vector,
        };

    /// <summary>An integer that picks one of a vector's names.</summary>
    public static NativeArgument Index(string name, NativeVector vector) => new(name) { Vector = vector };
}

/// <param name="Kind">The word in its constants' names.</param>
internal sealed record NativeVector(string Kind, IReadOnlyList<string> Names)
{
    public string CountName => Kind + "S";
}

/// <param name="Body">C# over <c>controller</c> and the arguments. Where it returns nothing, the function returns 0.</param>
internal sealed record NativeFunction(string Name, string Summary, string Body, params NativeArgument[] Arguments)
{
    public NativeResult Result { get; init; }
}

/// <summary>What a function's integer means, where it is not negative.</summary>
internal enum NativeResult
{
    Nothing,
    Status,
    Truth,
    Count,
}

/// <param name="Length">An array's length in C#; null for an integer.</param>
/// <param name="DeclaredLength">Its length in the header, where that is fixed and not 0.</param>
internal sealed record NativeArgument(
    string Name, string? Length = null, string DeclaredLength = "", bool IsWritten = false)
{
    /// <summary>The names of an array's elements, or of an integer's values. Null where they are not fixed.</summary>
    public NativeVector? Vector { get; init; }

    /// <summary>C returns only integers, so one number is written to an array of one.</summary>
    public bool IsOneNumber => Length == "1" && Vector is null;

    public static NativeArgument OneNumber(string name) => new(name, "1", "1", IsWritten: true);
}
