using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A fleet that steps one controller after another. They share their solvers and scratch, and keep only their state.</summary>
internal sealed class ScalarFleetClass(CodeWriter writer, ControllerProgram program, FleetProgram fleet) : FleetClass(writer, program, fleet)
{
    protected override bool InLanes => false;

    protected override string BlockCount => "count";

    protected override string WholeBlock => "ref _blocks[index]";

    protected override string OneController => "ref _blocks[controller]";

    protected override void WriteFields(FieldWriter fields)
    {
        foreach (var shared in Program.Module.Objects.Except(OwnObjects)) fields.Write(shared);
    }

    protected override void WriteStepAll()
    {
        using var loop = Writer.Block("for (int first = 0, stride = Count; first < stride; first++)");
        WriteStepOf("_blocks[first]");
    }

    protected override string ValueOf(Variable state) => "_blocks[controller]." + state.Name;

    protected override string TruthOf(string member) => "_blocks[controller]." + member;

    protected override string CopyOut(Variable state) =>
        $"Runtime::Packed.Numbers(ref _blocks[controller].{state.Name}).CopyTo(Runtime::Packed.Numbers(ref values));";

    protected override string Load(string span, string index) => $"{span}[{index}]";

    protected override string Store(string value, string span, string index) => $"{span}[{index}] = {value};";
}
