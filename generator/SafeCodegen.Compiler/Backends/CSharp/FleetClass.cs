using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameFleet</c>: the controller's own step, printed with one controller in each lane of a vector.</summary>
internal sealed class FleetClass(CodeWriter writer, ControllerModel model)
{
    private readonly Memory _memory = new(model, forFleet: true);
    private readonly MethodSet _methods = new(new([TypeName(model)]));

    private string Owner => model.ControllerType + ".";

    public static string TypeName(ControllerModel model) => model.Spec.Name + "Fleet";

    public void Write()
    {
        StepLaw.Write(model, _memory, _methods, Varies.ByController);
        TrackingWriter.Add(model, _methods, Varies.ByController);
        var reset = _methods.Begin("Reset", Varies.ByController, "block");
        _memory.WriteReset(reset);
        reset.Write("block.Started = default;");
        reset.Finish("Forgets all that a block has learned.", "private static void Reset(ref Block block)");

        writer.Lines($"""
            /// <summary>Steps many independent copies of <see cref="{model.ControllerType}"/> at once, with vector instructions, from one thread.</summary>
            /// <remarks>
            /// A span holds one quantity after another, each for all controllers: element i of controller k is at <c>[i * Count + k]</c>.
            /// The controllers share the run-time parameters and tables.
            /// </remarks>
            """);
        using var body = writer.Block($"public sealed partial class {TypeName(model)}");
        ConstantsWriter.WriteAliases(writer, model);
        writer.Blank();
        writer.Lines($"""
            private readonly Block[] _blocks;
            private readonly double[] _lastStates = new double[{Owner}StateCount * Vector<double>.Count];
            private readonly double[] _lastWishes = new double[global::System.Math.Max({Owner}InputCount, {Owner}OutputCount) * Vector<double>.Count];
            private readonly double[] _lastInputs = new double[{Owner}InputCount * Vector<double>.Count];
            private readonly StepStatus[] _lastStatuses = new StepStatus[Vector<double>.Count];
            """);
        WorkspaceWriter.WriteFields(writer, model, forFleet: true);
        var parameters = new ParameterWriter(writer, model, Owner);
        parameters.WriteFields();
        _methods.WriteFields(writer);
        WriteLifetime();
        WriteSteps();
        WriteEstimate("θ̂", "ThetaOf", _memory.Theta);
        WriteEstimate("λ̂", "LambdaOf", _memory.Lambda);
        parameters.WriteMembers();
        _methods.WriteMethods(writer);
        WorkspaceWriter.WriteSolve(writer, model, forFleet: true);
        WriteStructs();
    }

    private void WriteLifetime()
    {
        writer.Member("Allocates all that this many controllers will ever need.", $$"""
            public {{TypeName(model)}}(int count)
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
        Load("state", "states", model.State);
        writer.Line("Input wish;");
        using (writer.Block("if (kind == Wish.SetPoint)"))
        {
            writer.Line("SetPoint setPoint;");
            Load("setPoint", "wishes", model.SetPoint);
            writer.Line("ReferenceFor(setPoint, out wish);");
        }

        using (writer.Block("else")) Load("wish", "wishes", model.Input);
        writer.Blank();
        writer.Line("FleetLayout.Store(Advance(ref blocks[index], state, wish, kind == Wish.Input, out Input input), statuses, first);");
        for (var j = 0; j < model.Input.Count; j++) writer.Line($"FleetLayout.Store(input.{model.Input.Fields[j]}, inputs, {Start(j)});");

        void Load(string local, string span, StructShape shape)
        {
            for (var i = 0; i < shape.Count; i++) writer.Line($"{local}.{shape.Fields[i]} = FleetLayout.Load({span}, {Start(i)});");
        }

        static string Start(int element) => element switch { 0 => "first", 1 => "stride + first", _ => $"{NumberText.Of(element)} * stride + first" };
    }

    private void WriteEstimate(string symbol, string method, Kept kept) => writer.Member($"One controller's {symbol}.", $$"""
        public {{Owner}}{{kept.Shape!.Type}} {{method}}(int controller)
        {
            Require.Index(controller, Count, nameof(controller));
            {{Owner}}{{kept.Shape.Type}} values = default;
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
            foreach (var kept in _memory.All) writer.Line($"public {kept.Shape?.Type ?? "Vector<double>"} {kept.Name}; // {kept.Summary}");
            writer.Line("public Vector<long> Started;");
        }

        foreach (var shape in new[] { model.State, model.Input, model.SetPoint, model.Theta }) StructWriter.WriteLanes(writer, shape);
    }
}
