using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// An FMU's variables, and the C that takes one sample. Each argument of an entry point is a run of the variables.
/// </summary>
internal sealed class FmuModel
{
    public const int Time = 0, Mode = 1;

    // These have no place in a running loop, or their variables are named otherwise.
    private static readonly string[] LeftOut = ["init", "size", "reset_to", "set_parameters", "get_parameters"];

    // What few users connect: these can be recorded, and have no port.
    private static readonly string[] Details =
    [
        "lambda", "lambda_low", "lambda_high", "soft_margin", "reference", "reference_state", "nominal_reference",
        "error_norm", "caution", "plan_low", "plan_high",
    ];

    private readonly PackagedController _controller;
    private readonly List<FmuVariable> _variables = [];
    private readonly HashSet<int> _namedBySpec = [];
    private readonly CodeWriter _sample = new();

    /// <param name="parameterRole">Of the spec's parameters and the rows of its tables.</param>
    public FmuModel(PackagedController controller, FmuRole parameterRole)
    {
        _controller = controller;
        var functions = controller.C.Functions.Where(function => !LeftOut.Contains(function.Name)).ToList();
        Add(new("time", FmuType.Real, FmuRole.Independent, "Seconds."));
        Add(new("mode", FmuType.Integer, FmuRole.Parameter, "0: filter the nominal input. "
            + (Tracks ? "1: track the target. " : "") + "2: step with the nominal as the reference."));
        using (_sample.Block("static const char *take_sample(controller *target, real *values)"))
        {
            var (state, nominal, target) = (AddStates(), AddNominal(), AddPath());
            AddParameters(parameterRole);
            for (var index = 0; index < Api.Tables.Count; index++) AddTable(Api.Tables[index], index, parameterRole);
            foreach (var command in functions.Where(function => function.IsCommand())) AddCommand(command);
            AddStep(state, nominal, target);
            foreach (var question in functions.Where(function => function.IsQuestionByName())) AddAnswers(question);
            foreach (var getter in functions.Where(function => function.IsGetter())) AddReadouts(getter);
            _sample.Line("return NULL;");
        }

        // A name of the spec's gives way to one of ours.
        HashSet<string> taken = [.. _variables.Where((_, i) => !_namedBySpec.Contains(i)).Select(ours => ours.Name)];
        var clashing = _namedBySpec.Where(i => !taken.Add(_variables[i].Name)).OrderBy(i => i).ToList();
        foreach (var index in clashing)
        {
            var name = _variables[index].Name;
            while (!taken.Add(name)) name += "_";
            _variables[index] = _variables[index] with { Name = name };
        }
    }

    public IReadOnlyList<FmuVariable> Variables => _variables;

    /// <summary>A C function that returns NULL, or the name of the entry point that refused its values.</summary>
    public string TakeSample => _sample.ToString();

    public bool Tracks => _controller.Has("track");

    private NativeInterface Api => _controller.Api;

    private static string At(int index) => $"values + {NumberText.Of(index)}";

    private static string Value(int index) => $"values[{NumberText.Of(index)}]";

    private string Call(string function, params IEnumerable<string> arguments) =>
        $"{Api.Handle}_{function}({string.Join(", ", arguments.Prepend("target"))})";

    private int Add(FmuVariable variable) => AddAll([variable]);

    /// <summary>Returns the place of the first.</summary>
    private int AddAll(IEnumerable<FmuVariable> variables, bool areNamedBySpec = false)
    {
        var first = _variables.Count;
        _variables.AddRange(variables);
        if (areNamedBySpec) _namedBySpec.UnionWith(Enumerable.Range(first, _variables.Count - first));
        return first;
    }

    private int AddReals(string prefix, NativeVector vector, FmuRole role, string description) =>
        AddAll(vector.Names.Select(name => new FmuVariable($"{prefix}.{name}", FmuType.Real, role, description)));

    private int AddStates() => AddAll(areNamedBySpec: true, variables: Api.States.Names.Select(name => new FmuVariable(
        name, FmuType.Real, _controller.Unmeasured.Contains(name) ? FmuRole.None : FmuRole.Input, "As measured.")));

    private int AddNominal() =>
        AddReals("nominal", Api.Inputs, FmuRole.Input, "What your controller wishes. In mode 2, the reference.");

    /// <summary>The target, and after it its derivatives.</summary>
    private int AddPath()
    {
        var target = AddReals("target", Api.Outputs, FmuRole.Input, "In mode 1: where this output should go.");
        for (var order = 1; order <= (_controller.Program.Path?.Order ?? 0); order++)
        {
            AddReals($"target_der{NumberText.Of(order)}", Api.Outputs, FmuRole.Input,
                $"In mode 1: derivative {NumberText.Of(order)} of the target. It may stay 0.");
        }

        return target;
    }

    private void AddParameters(FmuRole role)
    {
        var declared = _controller.Program.Ports.DeclaredParameters;
        if (declared.Count == 0) return;
        var first = AddAll(areNamedBySpec: true, variables: declared.Select(parameter =>
            new FmuVariable(parameter.Name, FmuType.Real, role, "A parameter of the spec.", parameter.Value)));
        _sample.Line($"{Call("set_parameters", At(first))};");
    }

    /// <summary>Each row is its columns, and then whether it is on.</summary>
    private void AddTable(Table table, int index, FmuRole role)
    {
        var first = _variables.Count;
        foreach (var (values, row) in table.Rows.Select((values, i) => (values, $"{table.Name}[{NumberText.Of(i)}]")))
        {
            AddAll(table.Shape.Names.Zip(values, (column, value) =>
                new FmuVariable($"{row}.{column}", FmuType.Real, role, "A column of this row.", value)));
            Add(new($"enabled.{row}", FmuType.Boolean, role, "Whether this row is on.", 1));
        }

        var (columns, which) = (table.Shape.Count, NumberText.Of(index));
        using (_sample.Block($"for (int32_t row = 0; row < {NumberText.Of(table.Rows.Count)}; row++)"))
        {
            _sample.Line($"const real *given = {At(first)} + row * {NumberText.Of(columns + 1)};");
            _sample.Line($"{Call("set_row", which, "row", "given")};");
            _sample.Line($"{Call("enable_row", which, "row", $"given[{NumberText.Of(columns)}] != 0")};");
        }
    }

    /// <summary>A boolean input that makes the call, and inputs for its arguments.</summary>
    private void AddCommand(NativeFunction command)
    {
        var trigger = Add(new(command.Name, FmuType.Boolean, FmuRole.Input,
            $"While true, before each sample: {command.Purpose()}"));
        var arguments = command.Arguments.Select(argument => At(AddReals(
            command.Name.Replace("set_", "") + (command.Arguments.Length > 1 ? "." + argument.Name : ""),
            argument.Vector!, FmuRole.Input, $"For {command.Name}."))).ToList();
        _sample.Line($"if ({Value(trigger)} != 0 && {Call(command.Name, arguments)} < 0) return \"{command.Name}\";");
    }

    private void AddStep(int state, int nominal, int target)
    {
        var input = AddAll(areNamedBySpec: true, variables: Api.Inputs.Names.Select(name =>
            new FmuVariable(name, FmuType.Real, FmuRole.Output, "The safe input, for the plant.")));
        var flags = NativeHeader.Statuses.Skip(1).Select(flag => $"{NumberText.Of(flag.Value)} {flag.Name}");
        var status = Add(new("status", FmuType.Integer, FmuRole.Output, $"A sum of {string.Join(", ", flags)}."));
        var isSafe = Add(new("is_safe", FmuType.Boolean, FmuRole.Output, "Whether the status is a safe one."));
        string[] path = [At(target), At(target + Api.Outputs.Names.Count), Api.Constant("PATH_ORDER")];
        _sample.Blank();
        _sample.Line($"const int32_t status = values[MODE] == 0 ? {Call("filter", At(state), At(nominal), At(input))}");
        if (Tracks) _sample.Line($"    : values[MODE] == 1 ? {Call("track_path", [At(state), .. path, At(input)])}");
        _sample.Lines($"""
                : {Call("step", At(state), At(nominal), At(input))};
            if (status < 0) return "the step";
            {Value(status)} = (real)status;
            {Value(isSafe)} = {Api.Constant("IS_SAFE")}(status);
            """);
        _sample.Blank();
    }

    private void AddAnswers(NativeFunction question)
    {
        var names = question.Arguments[0].Vector!.Names;
        var first = AddAll(names.Select(name =>
            new FmuVariable($"{question.Name}.{name}", FmuType.Boolean, FmuRole.Output, question.Purpose())));
        _sample.Line($"for (int32_t i = 0; i < {NumberText.Of(names.Count)}; i++) "
            + $"values[{NumberText.Of(first)} + i] = {Call(question.Name, "i")} > 0;");
    }

    private void AddReadouts(NativeFunction getter)
    {
        if (getter.Result != NativeResult.Nothing)
        {
            var type = getter.Result == NativeResult.Truth ? FmuType.Boolean : FmuType.Integer;
            var result = Add(new(getter.NameOf(), type, RoleOf(getter.NameOf()), getter.Purpose()));
            _sample.Line($"{Value(result)} = (real){Call(getter.Name)};");
            return;
        }

        var arguments = getter.Arguments.Select(written => At(AddWritten(getter, written))).ToList();
        _sample.Line($"{Call(getter.Name, arguments)};");
    }

    private int AddWritten(NativeFunction getter, NativeArgument written)
    {
        var (name, purpose, states) = (getter.NameOf(written), getter.PurposeOf(written), Api.States.Names);
        var names = written.Vector?.Names.Select((element, i) => getter.GivesRowsOfStates()
            ? $"{name}[{NumberText.Of(i / states.Count)}].{states[i % states.Count]}"
            : $"{name}.{element}");
        return AddAll((names ?? [name]).Select(each => new FmuVariable(each, FmuType.Real, RoleOf(name), purpose)));
    }

    private static FmuRole RoleOf(string name) => Details.Contains(name) ? FmuRole.Local : FmuRole.Output;
}
