using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameFleet</c>: the controller's own step, printed with one controller in each lane of a vector.</summary>
internal sealed class FleetClass(CodeWriter writer, ControllerProgram program, FleetProgram fleet)
{
    private readonly MethodSet _methods = new(new([TypeName(program)]) { IsFleet = true }, fleet.Procedures, []);

    private Ports Ports => program.Ports;

    private string Owner => ControllerClass.TypeName(program) + ".";

    public static string TypeName(ControllerProgram program) => program.Name + "Fleet";

    public void Write()
    {
        writer.Lines($"""
            /// <summary>Steps many independent copies of <see cref="{ControllerClass.TypeName(program)}"/> at once, with vector instructions, from one thread.</summary>
            /// <remarks>
            /// A span holds one quantity after another, each for all controllers: element i of controller k is at <c>[i * Count + k]</c>.
            /// The controllers share the run-time parameters and tables.
            /// </remarks>
            """);
        using var body = writer.Block($"public sealed partial class {TypeName(program)}");
        foreach (var (name, _, _) in program.Constants) writer.Line($"private const double {name} = {Owner}{name};");
        writer.Blank();
        writer.Lines($"""
            private readonly Block[] _blocks;
            private readonly double[] _lastStates = new double[{Owner}StateCount * Vector<double>.Count];
            private readonly double[] _lastWishes = new double[global::System.Math.Max({Owner}InputCount, {Owner}OutputCount) * Vector<double>.Count];
            private readonly double[] _lastInputs = new double[{Owner}InputCount * Vector<double>.Count];
            private readonly StepStatus[] _lastStatuses = new StepStatus[Vector<double>.Count];
            """);
        var fields = new FieldWriter(writer, _methods);
        var parameters = new ParameterWriter(writer, program, _methods.Names, Owner);
        foreach (var solver in program.Module.Objects) fields.Write(solver, asClass: "LaneSolver");
        fields.WriteScratch(fleet.Variables);
        parameters.WriteFields();
        fields.WriteArrays(fleet.Variables);
        WriteLifetime();
        WriteSteps();
        WriteEstimate("θ̂", "ThetaOf", program.Readouts.Theta.Value);
        WriteEstimate("λ̂", "LambdaOf", program.Readouts.Lambda.Value);
        parameters.WriteMembers();
        _methods.WriteMethods(writer);
        WriteStructs();
    }

    private void WriteLifetime()
    {
        writer.Member("Allocates all that this many controllers will ever need.", $$"""
            public {{TypeName(program)}}(int count)
            {
                if (count < 0) throw new ArgumentOutOfRangeException(nameof(count));
                Count = count;
                _blocks = new Block[(count + (long)Vector<double>.Count - 1) / Vector<double>.Count];
                Reset();
            }
            """);
        writer.Member("The number of controllers.", "public int Count { get; }");
        writer.Member("Resets every controller.", """
            public void Reset()
            {
                for (int index = 0; index < _blocks.Length; index++) Reset(ref _blocks[index]);
            }
            """);
        writer.Member("Resets one controller.", """
            public void Reset(int controller)
            {
                Require.Index(controller, Count, nameof(controller));
                Block fresh = default;
                Reset(ref fresh);
                FleetLayout.CopyLane(Packed.Numbers(ref fresh), controller % Vector<double>.Count, Packed.Numbers(ref _blocks[controller / Vector<double>.Count]));
            }
            """);
    }

    private void WriteSteps()
    {
        (string, string, string, string)[] forms =
            [("Step", "references", "Reference", "InputCount"), ("Track", "setPoints", "SetPoint", "OutputCount"), ("Filter", "wishedInputs", "Input", "InputCount")];
        foreach (var (method, wishes, kind, width) in forms)
        {
            writer.Member($"Does what <c>{Owner}{method}</c> does, for every controller.", $$"""
                public void {{method}}(ReadOnlySpan<double> states, ReadOnlySpan<double> {{wishes}}, Span<double> inputs, Span<StepStatus> statuses)
                {
                    Require.Length({{wishes}}.Length, checked({{Owner}}{{width}} * Count), nameof({{wishes}}));
                    StepAll(Wish.{{kind}}, states, {{wishes}}, inputs, statuses);
                }
                """);
        }

        writer.Member("Steps the whole vectors where they are, and the controllers after them through padded copies.", $$"""
            private void StepAll(Wish kind, ReadOnlySpan<double> states, ReadOnlySpan<double> wishes, Span<double> inputs, Span<StepStatus> statuses)
            {
                Require.Length(states.Length, checked({{Owner}}StateCount * Count), nameof(states));
                Require.Length(inputs.Length, checked({{Owner}}InputCount * Count), nameof(inputs));
                Require.Length(statuses.Length, Count, nameof(statuses));
                int whole = Count / Vector<double>.Count;
                StepBlocks(_blocks.AsSpan(0, whole), Count, kind, states, wishes, inputs, statuses);
                if (whole == _blocks.Length) return;
                states = FleetLayout.Pad(states, Count, _lastStates);
                wishes = FleetLayout.Pad(wishes, Count, _lastWishes);
                StepBlocks(_blocks.AsSpan(whole), Vector<double>.Count, kind, states, wishes, _lastInputs, _lastStatuses);
                FleetLayout.Unpad(_lastInputs, Count, inputs);
                FleetLayout.Unpad(_lastStatuses, Count, statuses);
            }
            """);
        WriteStepBlocks();
    }

    private void WriteStepBlocks()
    {
        writer.Member("Steps blocks whose quantities are a stride apart.", """
            private void StepBlocks(
                Span<Block> blocks, int stride, Wish kind, ReadOnlySpan<double> states, ReadOnlySpan<double> wishes, Span<double> inputs, Span<StepStatus> statuses)
            """);
        using var body = writer.Block();
        using var loop = writer.Block("for (int index = 0, first = 0; index < blocks.Length; index++, first += Vector<double>.Count)");
        writer.Line("State state;");
        Load("state", "states", Ports.State);
        writer.Line("Input wish;");
        using (writer.Block("if (kind == Wish.SetPoint)"))
        {
            writer.Line("SetPoint setPoint;");
            Load("setPoint", "wishes", Ports.SetPoint);
            var block = _methods.TakesBlock(fleet.ReferenceFor) ? "ref blocks[index], " : "";
            var state = fleet.ReferenceFor.Parameters.Contains(Ports.StateIn) ? "state, " : "";
            writer.Line($"{_methods.Names.Of(fleet.ReferenceFor)}({block}{state}setPoint, out wish);");
        }

        using (writer.Block("else")) Load("wish", "wishes", Ports.Input);
        writer.Blank();
        writer.Line("FleetLayout.Store(Advance(ref blocks[index], state, wish, kind == Wish.Input, out Input input), statuses, first);");
        for (var j = 0; j < Ports.Input.Count; j++) writer.Line($"FleetLayout.Store(input.{_methods.Names.FieldsOf(Ports.Input)[j]}, inputs, {Start(j)});");

        void Load(string local, string span, StructShape shape)
        {
            for (var i = 0; i < shape.Count; i++) writer.Line($"{local}.{_methods.Names.FieldsOf(shape)[i]} = FleetLayout.Load({span}, {Start(i)});");
        }

        static string Start(int element) => element switch { 0 => "first", 1 => "stride + first", _ => $"{NumberText.Of(element)} * stride + first" };
    }

    private void WriteEstimate(string symbol, string method, Variable kept) => writer.Member($"One controller's {symbol}.", $$"""
        public {{Owner}}{{kept.Type.Shape!.Type}} {{method}}(int controller)
        {
            Require.Index(controller, Count, nameof(controller));
            {{Owner}}{{kept.Type.Shape.Type}} values = default;
            FleetLayout.GetLane(Packed.Numbers(ref _blocks[controller / Vector<double>.Count].{{kept.Name}}), controller % Vector<double>.Count, Packed.Numbers(ref values));
            return values;
        }
        """);

    private void WriteStructs()
    {
        writer.Member("What a caller's wishes are.", "private enum Wish { Reference, SetPoint, Input }");
        writer.Member("What one vector of controllers keeps between steps.", "private struct Block");
        using (writer.Block())
        {
            foreach (var kept in fleet.Variables.Where(variable => variable.Storage == Storage.State))
                writer.Line($"public {CSharpNames.TypeOf(kept)} {kept.Name};{(kept.Summary is null ? "" : " // " + kept.Summary)}");
        }

        var structs = new StructWriter(writer, _methods.Names);
        StructShape[] shapes = [Ports.State, Ports.Input, Ports.SetPoint, Ports.Theta, .. program.Module.PrivateShapes];
        foreach (var shape in shapes) structs.WritePrivate(shape, inLanes: true);
    }
}
