using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameController</c>.</summary>
internal sealed class ControllerClass
{
    private readonly CodeWriter _writer;
    private readonly ControllerProgram _program;
    private readonly MethodSet _methods;

    public ControllerClass(CodeWriter writer, ControllerProgram program)
    {
        (_writer, _program) = (writer, program);
        var names = new CSharpNames([TypeName(program), .. Ports.Tables.Select(table => table.Shape.Type)]);
        _methods = new(names, program.Module.Procedures, [program.Reset, program.MarginsAt]);
    }

    private Ports Ports => _program.Ports;

    public static string TypeName(ControllerProgram program) => program.Name + "Controller";

    public void Write()
    {
        var parameters = new ParameterWriter(_writer, _program, _methods.Names, "");
        WriteDescription();
        using var body = _writer.Block($"public sealed partial class {TypeName(_program)} : Runtime::{ObserverWriter.InterfaceOf(_program.Observer)}");
        WriteConstants();
        WriteFields(parameters);
        _writer.Member("Allocates all that the controller will ever need.", $"public {TypeName(_program)}() => Reset();");
        _writer.Blank();
        _writer.Lines("/// <inheritdoc/>\npublic Runtime::ControllerInfo Info => s_info;");
        new StepWriter(_writer, _program, _methods.Names).Write();
        if (_program.Observer is { } observer) new ObserverWriter(_writer, Ports, observer, _methods.Names).Write();
        WriteRestart();
        new InspectionWriter(_writer, _program, _methods).Write();
        parameters.WriteMembers();
        _methods.WriteMethods(_writer);
        WriteStructs();
    }

    private void WriteDescription()
    {
        _writer.Line("/// <summary>");
        foreach (var line in _program.Description.Summary) _writer.Line("/// " + Doc(line));
        _writer.Lines("/// </summary>\n/// <remarks>");
        foreach (var (title, lines) in _program.Description.Sections.Where(section => section.Lines.Count > 0))
        {
            _writer.Lines($"/// <para>{Doc(title)}</para>\n/// <code>");
            foreach (var line in lines) _writer.Line("/// " + Xml(line));
            _writer.Line("/// </code>");
        }

        _writer.Line("/// </remarks>");
    }

    private void WriteConstants()
    {
        Count("StateCount", Ports.State.Count, "The length of a state.");
        Count("InputCount", Ports.Input.Count, "The length of an input or a reference.");
        Count("OutputCount", Ports.SetPoint.Count, "The length of a set point.");
        Count("PathOrder", _program.Path?.Order ?? 0, "The highest derivative of a path that <c>Track</c> uses.");
        Count("MarginCount", Ports.Margins.Count, "The number of barriers, those of the state ranges included.");
        Count("OperationCount", _methods.OperationsOf(_program.Advance),
            "The arithmetic, comparisons and function calls in a step's code: every branch once, a table's row once, and none of the runtime's.");
        foreach (var (name, value, summary) in _program.Constants) _writer.Member(Doc(summary), $"public const double {name} = {Bound(value)};");
        foreach (var (name, _, summary) in _program.Matrices)
            _writer.Member(Doc(summary), $"public static System::ReadOnlySpan<double> {name} => s{CSharpNames.Field(name)};");

        void Count(string name, int value, string summary) => _writer.Member(summary, $"public const int {name} = {NumberText.Of(value)};");
    }

    private void WriteFields(ParameterWriter parameters)
    {
        var (fields, module) = (new FieldWriter(_writer, _methods), _program.Module);
        _writer.Blank();
        _writer.Lines($"""
            private static readonly Runtime::ControllerInfo s_info = new Runtime::ControllerInfo(
                name: "{_program.Name}", method: "{_program.Method}", usesSmid: {Literal(_program.UsesSmid)}, sampleTime: SampleTime,
                states: {Strings(Ports.State.Names)},
                inputs: {Strings(Ports.Input.Names)},
                outputs: {Strings(Ports.SetPoint.Names)},
                theta: {Strings(Ports.Theta.Names)},
                margins: {Strings(Ports.Margins.Names)},
                barrierCount: {NumberText.Of(Ports.BarrierCount)},
                parameters: {Strings(Ports.Parameters.Names)},
                tables: {Strings(Ports.Tables.Select(table => table.Name))},
                pathOrder: PathOrder, isGuarded: {Literal(_program.IsGuarded)});
            """);
        foreach (var (name, rows, _) in _program.Matrices)
            _writer.Lines($"private static readonly double[] s{CSharpNames.Field(name)} =\n{RowLiterals(rows)};");
        _writer.Blank();
        fields.WriteState(module.Variables);
        _writer.Blank();
        foreach (var item in module.Objects) fields.Write(item);
        fields.WriteScratch(module.Variables.Intersect(module.Procedures.SelectMany(procedure => procedure.Changes)));
        parameters.WriteFields();
        fields.WriteArrays(module.Variables);
        if (_program.Path is not null) _writer.Line("private readonly double[] _derivatives = new double[PathOrder * OutputCount];");
    }

    private void WriteRestart()
    {
        var (restart, names) = (_program.Restart, _methods.Names);
        _writer.Member("Resets, and starts from estimates learned earlier.",
            "public void Reset(ThetaValues theta, Input lambda) => Reset(Runtime::Packed.Numbers(ref theta), Runtime::Packed.Numbers(ref lambda));");
        _writer.Blank();
        _writer.Line("/// <inheritdoc/>");
        using var body = _writer.Block("public void Reset(System::ReadOnlySpan<double> theta, System::ReadOnlySpan<double> lambda)");
        foreach (var (name, ranges) in new[] { ("theta", restart.Theta), ("lambda", restart.Lambda) })
        {
            _writer.Line($"Runtime::Require.Length({name}.Length, {NumberText.Of(ranges.Count)}, nameof({name}));");
            for (var i = 0; i < ranges.Count; i++)
                _writer.Line($"Runtime::Require.Within({name}, {NumberText.Of(i)}, {Literal(ranges[i].Low)}, {Literal(ranges[i].High)}, nameof({name}));");
        }

        if (restart.ThetaSet is { } set) _writer.Line($"Runtime::Require.Within(theta, {CSharpNames.Field(set.Name)}, nameof(theta));");
        _writer.Blank();
        _writer.Lines($"""
            // Copied first, as the spans may be this controller's own estimates.
            ThetaValues firstTheta = default;
            Input firstLambda = default;
            theta.CopyTo(Runtime::Packed.Numbers(ref firstTheta));
            lambda.CopyTo(Runtime::Packed.Numbers(ref firstLambda));
            Reset();
            {names.Of(_program.Readouts.Theta.Value)} = firstTheta;
            {names.Of(_program.Readouts.Lambda.Value)} = firstLambda;
            """);
        foreach (var (target, value) in restart.Overrides) _writer.Line($"{names.Of(target)} = {_methods.Spell(value)};");
    }

    private void WriteStructs()
    {
        var structs = new StructWriter(_writer, _methods.Names);
        structs.WritePublic(Ports.State, "x.");
        structs.WritePublic(Ports.Input, "One number for each input: u, r or λ.");
        structs.WritePublic(Ports.SetPoint, "y*: where the tracked states should go.");
        structs.WritePublic(Ports.Theta, "θ.");
        structs.WritePublic(Ports.Margins, "h for each barrier: safe where it is not negative.");
        if (Ports.Parameters.Count > 0) structs.WritePublic(Ports.Parameters, "The numbers that the app sets while running.");
        foreach (var table in Ports.Tables) structs.WritePublic(table.Shape, $"One row of <c>{table.Name}</c>.");
        foreach (var shape in _program.Module.PrivateShapes) structs.WritePrivate(shape, inLanes: false);
    }
}
