using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A fleet that steps one controller after another. They share their solvers and scratch, and keep only their state.</summary>
internal sealed class ScalarFleetClass(CodeWriter writer, ControllerProgram program, FleetProgram fleet) : FleetClass(writer, program, fleet)
{
    protected override bool InLanes => false;

    private IEnumerable<LibraryObject> OwnObjects => Program.Module.Objects.Where(item => item.HoldsState);

    protected override void WriteFields(FieldWriter fields)
    {
        foreach (var shared in Program.Module.Objects.Except(OwnObjects)) fields.Write(shared);
    }

    protected override void WriteAllocation()
    {
        Writer.Line("_blocks = new Block[count];");
        var arrays = State.Where(state => state.Type.IsArray).ToList();
        if (arrays.Count == 0 && !OwnObjects.Any()) return;
        using var loop = Writer.Block("for (int index = 0; index < count; index++)");
        foreach (var array in arrays) Writer.Line($"_blocks[index].{array.Name} = {FieldWriter.New(array)};");
        foreach (var item in OwnObjects) Writer.Line($"_blocks[index].{item.Name} = {FieldWriter.New(item)};");
    }

    protected override void WriteResetOfOne() => Writer.Line("Reset(ref _blocks[controller]);");

    protected override void WriteStepAll()
    {
        using var loop = Writer.Block("for (int first = 0, stride = Count; first < stride; first++)");
        WriteStepOf("_blocks[first]");
    }

    protected override void WriteOtherReadouts()
    {
        foreach (var (name, summary, source) in Program.Readouts.Others)
        {
            if ((source.Value ?? (source.Variable!.Type.IsScalar ? source.Variable.Value : null)) is not { } value) continue;
            Writer.Member("For one controller: " + CSharpText.Doc(char.ToLowerInvariant(summary[0]) + summary.Substring(1)), $$"""
                public {{CSharpNames.TypeOf(value.Type, false)}} {{name}}Of(int controller)
                {
                    Runtime::Require.Index(controller, Count, nameof(controller));
                    ref Block block = ref _blocks[controller];
                    return {{Methods.Spell(value)}};
                }
                """);
        }
    }

    protected override void WriteBlockObjects()
    {
        foreach (var item in OwnObjects) Writer.Line($"public Runtime::{item.Class} {item.Name};");
    }

    protected override string CopyOut(Variable state) =>
        $"Runtime::Packed.Numbers(ref _blocks[controller].{state.Name}).CopyTo(Runtime::Packed.Numbers(ref values));";

    protected override string Load(string span, string index) => $"{span}[{index}]";

    protected override string Store(string value, string span, string index) => $"{span}[{index}] = {value};";
}
