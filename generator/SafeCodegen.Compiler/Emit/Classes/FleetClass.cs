using SafeCodegen.Compiler.Emit.Code;
using SafeCodegen.Compiler.Emit.Laws;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Emit.Classes;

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
        writer.Line("private readonly Block[] _blocks;");
        WorkspaceWriter.WriteFields(writer, model, forFleet: true);
        var parameters = new ParameterWriter(writer, model, Owner);
        parameters.WriteFields();
        _methods.WriteFields(writer);
        WriteLifetime();
        WriteStep("Step", "references", model.Input, "Advance(ref _blocks[index], state, wish, false, out Input input)");
        WriteStep("Track", "setPoints", model.SetPoint, "Advance(ref _blocks[index], state, reference, false, out Input input)");
        WriteStep("Filter", "wishedInputs", model.Input, "Advance(ref _blocks[index], state, wish, true, out Input input)");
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

    private void WriteStep(string method, string wishes, StructShape wish, string advance)
    {
        writer.Member(
            $"Does what <c>{model.ControllerType}.{method}</c> does, for every controller.",
            $"public void {method}(ReadOnlySpan<double> states, ReadOnlySpan<double> {wishes}, Span<double> inputs, Span<StepStatus> statuses)");
        using var body = writer.Block();
        writer.Line("int count = Count;");
        foreach (var (span, width) in new[] { ("states", model.State.Count), (wishes, wish.Count), ("inputs", model.Input.Count), ("statuses", 1) })
            writer.Line($"Require.Length({span}.Length, {(width == 1 ? "count" : $"checked({NumberText.Of(width)} * count)")}, nameof({span}));");
        using var loop = writer.Block("for (int index = 0; index < _blocks.Length; index++)");
        writer.Line("int first = index * Vector<double>.Count, remaining = count - first;");
        Load("state", "states", model.State);
        Load("wish", wishes, wish);
        if (wish == model.SetPoint) writer.Line("ReferenceFor(wish, out Input reference);");
        writer.Line($"FleetLayout.Store({advance}, statuses, first, remaining);");
        for (var j = 0; j < model.Input.Count; j++) writer.Line($"FleetLayout.Store(input.{model.Input.Fields[j]}, inputs, {Start(j)}, remaining);");

        void Load(string local, string span, StructShape shape)
        {
            writer.Line($"{shape.Type} {local};");
            for (var i = 0; i < shape.Count; i++) writer.Line($"{local}.{shape.Fields[i]} = FleetLayout.Load({span}, {Start(i)}, remaining);");
        }

        static string Start(int element) => element switch { 0 => "first", 1 => "count + first", _ => $"{NumberText.Of(element)} * count + first" };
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
        writer.Member("What one vector of controllers keeps between steps.", "private struct Block");
        using (writer.Block())
        {
            foreach (var kept in _memory.All) writer.Line($"public {kept.Shape?.Type ?? "Vector<double>"} {kept.Name}; // {kept.Summary}");
            writer.Line("public Vector<long> Started;");
        }

        foreach (var shape in new[] { model.State, model.Input, model.SetPoint, model.Theta }) StructWriter.WriteLanes(writer, shape);
    }
}
