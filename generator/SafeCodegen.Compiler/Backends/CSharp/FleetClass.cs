using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameFleet</c>: the controller's own step, on blocks that hold the state of one controller or of several.</summary>
internal abstract class FleetClass(CodeWriter writer, ControllerProgram program, FleetProgram fleet)
{
    protected CodeWriter Writer => writer;

    protected ControllerProgram Program => program;

    protected FleetProgram Fleet => fleet;

    protected MethodSet Methods { get; } = new(new([TypeName(program)]) { IsFleet = true }, fleet.Procedures, []);

    protected Ports Ports => program.Ports;

    /// <summary>What precedes the names of the controller's constants and structs.</summary>
    protected string Owner => ControllerClass.TypeName(program) + ".";

    protected IEnumerable<Variable> State => fleet.Variables.Where(variable => variable.Storage == Storage.State);

    /// <summary>The library objects that each controller has one of.</summary>
    protected IEnumerable<LibraryObject> OwnObjects => program.Module.Objects.Where(item => item.HoldsState);

    protected abstract bool InLanes { get; }

    public static string TypeName(ControllerProgram program) => program.Name + "Fleet";

    /// <summary>In lanes, where the step has a form in them.</summary>
    public static FleetClass For(CodeWriter writer, ControllerProgram program) => FleetLanes.Apply(program) is { } inLanes
        ? new LaneFleetClass(writer, program, inLanes)
        : new ScalarFleetClass(writer, program, FleetProgram.Of(program));

    public void Write()
    {
        var manner = InLanes ? "at once, with vector instructions" : "in turn";
        writer.Lines($"""
            /// <summary>Steps many independent copies of <see cref="{ControllerClass.TypeName(program)}"/> {manner}, from one thread.</summary>
            /// <remarks>
            /// A span holds one quantity after another, each for all controllers: element i of controller k is at <c>[i * Count + k]</c>.
            /// The controllers share the run-time parameters and tables.
            /// </remarks>
            """);
        using var body = writer.Block($"public sealed partial class {TypeName(program)}");
        foreach (var (name, _, _) in program.Constants) writer.Line($"private const double {name} = {Owner}{name};");
        var fields = new FieldWriter(writer, Methods);
        var parameters = new ParameterWriter(writer, program, Methods.Names, Owner);
        writer.Blank();
        writer.Line("private readonly Block[] _blocks;");
        WriteFields(fields);
        fields.WriteScratch(fleet.Variables);
        parameters.WriteFields();
        fields.WriteArrays(fleet.Variables);
        WriteLifetime();
        WriteSteps();
        WriteEstimate("θ̂", "ThetaOf", program.Readouts.Theta.Value);
        WriteEstimate("λ̂", "LambdaOf", program.Readouts.Lambda.Value);
        WriteOtherReadouts();
        if (program.Guard is { } guard) WriteIsProved(guard.Proofs);
        parameters.WriteMembers();
        Methods.WriteMethods(writer);
        WriteTypes();
    }

    protected abstract void WriteFields(FieldWriter fields);

    /// <summary>How many blocks <c>count</c> controllers need.</summary>
    protected abstract string BlockCount { get; }

    /// <summary>The arguments that reset all of <c>_blocks[index]</c>.</summary>
    protected abstract string WholeBlock { get; }

    /// <summary>The arguments that reset <c>controller</c>.</summary>
    protected abstract string OneController { get; }

    /// <summary>The statements of <c>StepAll</c> after its checks.</summary>
    protected abstract void WriteStepAll();

    /// <summary>The statement that copies <c>controller</c>'s part of a struct in its block to <c>values</c>.</summary>
    protected abstract string CopyOut(Variable state);

    /// <summary>C# for <c>controller</c>'s value of a scalar in its block.</summary>
    protected abstract string ValueOf(Variable state);

    /// <summary>C# for <c>controller</c>'s value of a truth, given as a member of its block.</summary>
    protected abstract string TruthOf(string member);

    /// <summary>C# for what stands at an index of a span, for all of a block.</summary>
    protected abstract string Load(string span, string index);

    protected abstract string Store(string value, string span, string index);

    protected virtual void WriteHelpers()
    {
    }

    /// <summary>Steps one block, whose quantities start at <c>first</c> and are <c>stride</c> apart.</summary>
    protected void WriteStepOf(string block)
    {
        var names = Methods.Names;
        writer.Line("State state;");
        LoadAll("state", "states", Ports.State);
        writer.Line("Input nominal;");
        using (writer.Block("if (kind == Nominal.SetPoint)"))
        {
            writer.Line("SetPoint setPoint;");
            LoadAll("setPoint", "nominals", Ports.SetPoint);
            var owner = Methods.TakesBlock(fleet.ReferenceFor) ? $"ref {block}, " : "";
            var state = fleet.ReferenceFor.Parameters.Contains(Ports.StateIn) ? "state, " : "";
            writer.Line($"{names.Of(fleet.ReferenceFor)}({owner}{state}setPoint, out nominal);");
        }

        using (writer.Block("else")) LoadAll("nominal", "nominals", Ports.Input);
        writer.Blank();
        writer.Line(Store($"{names.Of(fleet.Advance)}(ref {block}, state, nominal, kind == Nominal.Input, out Input input)", "statuses", "first"));
        for (var j = 0; j < Ports.Input.Count; j++) writer.Line(Store("input." + names.FieldsOf(Ports.Input)[j], "inputs", Start(j)));

        void LoadAll(string local, string span, StructShape shape)
        {
            for (var i = 0; i < shape.Count; i++) writer.Line($"{local}.{names.FieldsOf(shape)[i]} = {Load(span, Start(i))};");
        }

        static string Start(int element) => element switch
        {
            0 => "first",
            1 => "stride + first",
            _ => $"{NumberText.Of(element)} * stride + first",
        };
    }

    private void WriteLifetime()
    {
        writer.Member("Allocates all that this many controllers will ever need.", $"public {TypeName(program)}(int count)");
        using (writer.Block())
        {
            writer.Line("if (count < 0) throw new System::ArgumentOutOfRangeException(nameof(count));");
            writer.Line("Count = count;");
            WriteAllocation();
            writer.Line("Reset();");
        }

        writer.Member("The number of controllers.", "public int Count { get; }");
        writer.Member("Resets every controller.", "public void Reset()");
        using (writer.Block()) writer.Line($"for (int index = 0; index < _blocks.Length; index++) Reset({WholeBlock});");
        writer.Member("Resets one controller.", "public void Reset(int controller)");
        using (writer.Block())
        {
            writer.Line("Runtime::Require.Index(controller, Count, nameof(controller));");
            writer.Line($"Reset({OneController});");
        }
    }

    private void WriteAllocation()
    {
        writer.Line($"_blocks = new Block[{BlockCount}];");
        var arrays = State.Where(state => state.Type.IsArray).ToList();
        if (arrays.Count == 0 && !OwnObjects.Any()) return;
        using var loop = writer.Block("for (int index = 0; index < _blocks.Length; index++)");
        foreach (var array in arrays) writer.Line($"_blocks[index].{array.Name} = {FieldWriter.New(array)};");
        foreach (var item in OwnObjects) writer.Line($"_blocks[index].{item.Name} = {FieldWriter.New(item)};");
    }

    private void WriteSteps()
    {
        WriteStep("Step", "references", "Reference", "InputCount");
        WriteStep("Track", "setPoints", "SetPoint", "OutputCount");
        WriteStep("Filter", "wishedInputs", "Input", "InputCount");
        writer.Member("Steps every controller.", """
            private void StepAll(
                Nominal kind, System::ReadOnlySpan<double> states, System::ReadOnlySpan<double> nominals, System::Span<double> inputs, System::Span<Runtime::StepStatus> statuses)
            """);
        using (writer.Block())
        {
            writer.Lines($"""
                Runtime::Require.Length(states.Length, checked({Owner}StateCount * Count), nameof(states));
                Runtime::Require.Length(inputs.Length, checked({Owner}InputCount * Count), nameof(inputs));
                Runtime::Require.Length(statuses.Length, Count, nameof(statuses));
                """);
            WriteStepAll();
        }

        WriteHelpers();
    }

    private void WriteStep(string method, string nominals, string kind, string width) =>
        writer.Member($"Does what <c>{Owner}{method}</c> does, for every controller.", $$"""
            public void {{method}}(System::ReadOnlySpan<double> states, System::ReadOnlySpan<double> {{nominals}}, System::Span<double> inputs, System::Span<Runtime::StepStatus> statuses)
            {
                Runtime::Require.Length({{nominals}}.Length, checked({{Owner}}{{width}} * Count), nameof({{nominals}}));
                StepAll(Nominal.{{kind}}, states, {{nominals}}, inputs, statuses);
            }
            """);

    private void WriteEstimate(string symbol, string method, Variable state) => writer.Member($"One controller's {symbol}.", $$"""
        public {{Owner}}{{state.Type.Shape!.Type}} {{method}}(int controller)
        {
            Runtime::Require.Index(controller, Count, nameof(controller));
            {{Owner}}{{state.Type.Shape.Type}} values = default;
            {{CopyOut(state)}}
            return values;
        }
        """);

    private void WriteOtherReadouts()
    {
        foreach (var (name, summary, source) in program.Readouts.Others)
        {
            if (source.Value is not { Kind: OpKind.Read, Place.Variable: var state } value) continue;
            writer.Member("For one controller: " + CSharpText.Doc(char.ToLowerInvariant(summary[0]) + summary.Substring(1)), $$"""
                public {{CSharpNames.TypeOf(value.Type, false)}} {{name}}Of(int controller)
                {
                    Runtime::Require.Index(controller, Count, nameof(controller));
                    return {{ValueOf(state)}};
                }
                """);
        }
    }

    private void WriteIsProved(ProofReadout proofs) => writer.Member(
        "For one controller: whether its last step proved the barrier at an index of <c>Info.Margins</c>.", $$"""
        public bool IsProvedOf(int controller, int barrier)
        {
            Runtime::Require.Index(controller, Count, nameof(controller));
            Runtime::Require.Index(barrier, {{Owner}}MarginCount, nameof(barrier));
            return {{TruthOf(proofs.All.Name)}}
                || {{TruthOf(proofs.Each.Name + "[barrier]")}};
        }
        """);

    private void WriteTypes()
    {
        writer.Member("What a caller asks for.", "private enum Nominal { Reference, SetPoint, Input }");
        writer.Member($"What {(InLanes ? "one vector of controllers" : "one controller")} keeps between steps.", "private struct Block");
        using (writer.Block())
        {
            foreach (var state in State)
            {
                var type = state.Type.IsArray ? CSharpNames.TypeOf(state.Type.Scalar, InLanes) + "[]" : CSharpNames.TypeOf(state);
                writer.Line($"public {type} {state.Name};{(state.Summary is null ? "" : " // " + state.Summary)}");
            }

            foreach (var item in OwnObjects) writer.Line($"public Runtime::{item.Class} {item.Name};");
        }

        var structs = new StructWriter(writer, Methods.Names);
        StructShape[] shapes = [Ports.State, Ports.Input, Ports.SetPoint, Ports.Theta, .. program.Module.PrivateShapes];
        var kept = fleet.Variables.Select(variable => variable.Type.Shape).OfType<StructShape>();
        foreach (var shape in shapes.Union(kept)) structs.WritePrivate(shape, InLanes);
    }
}
