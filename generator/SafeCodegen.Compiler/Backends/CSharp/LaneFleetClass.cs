using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A fleet with one controller in each lane of a vector.</summary>
internal sealed class LaneFleetClass(CodeWriter writer, ControllerProgram program, FleetProgram fleet) : FleetClass(writer, program, fleet)
{
    private const string Width = "Numerics::Vector<double>.Count";

    protected override bool InLanes => true;

    protected override string BlockCount => $"(count + (long){Width} - 1) / {Width}";

    protected override string WholeBlock => "ref _blocks[index], Runtime::StepMath.Mask(true)";

    protected override string OneController => $"ref _blocks[controller / {Width}], Runtime::FleetLayout.OnlyLane(controller % {Width})";

    protected override void WriteFields(FieldWriter fields)
    {
        var widest = Ports.Input.Count >= Ports.SetPoint.Count ? "InputCount" : "OutputCount";
        Writer.Lines($"""
            private readonly double[] _lastStates = new double[{Owner}StateCount * Numerics::Vector<double>.Count];
            private readonly double[] _lastNominals = new double[{Owner}{widest} * Numerics::Vector<double>.Count];
            private readonly double[] _lastInputs = new double[{Owner}InputCount * Numerics::Vector<double>.Count];
            private readonly Runtime::StepStatus[] _lastStatuses = new Runtime::StepStatus[Numerics::Vector<double>.Count];
            """);
        foreach (var solver in Program.Module.Objects) fields.Write(Library.InLanes(solver)!);
    }

    protected override void WriteStepAll() => Writer.Lines("""

        // The whole vectors are stepped where they are, and the controllers after them through padded copies.
        int whole = Count / Numerics::Vector<double>.Count;
        StepBlocks(_blocks.AsSpan(0, whole), Count, kind, states, nominals, inputs, statuses);
        if (whole == _blocks.Length) return;
        states = Runtime::FleetLayout.Pad(states, Count, _lastStates);
        nominals = Runtime::FleetLayout.Pad(nominals, Count, _lastNominals);
        StepBlocks(_blocks.AsSpan(whole), Numerics::Vector<double>.Count, kind, states, nominals, _lastInputs, _lastStatuses);
        Runtime::FleetLayout.Unpad(_lastInputs, Count, inputs);
        Runtime::FleetLayout.Unpad(_lastStatuses, Count, statuses);
        """);

    protected override void WriteHelpers()
    {
        Writer.Member("Steps blocks whose quantities are a stride apart.", """
            private void StepBlocks(
                System::Span<Block> blocks, int stride, Nominal kind, System::ReadOnlySpan<double> states, System::ReadOnlySpan<double> nominals,
                System::Span<double> inputs, System::Span<Runtime::StepStatus> statuses)
            """);
        using var body = Writer.Block();
        using var loop = Writer.Block("for (int index = 0, first = 0; index < blocks.Length; index++, first += Numerics::Vector<double>.Count)");
        WriteStepOf("blocks[index]");
    }

    protected override string CopyOut(Variable state) =>
        $"Runtime::FleetLayout.GetLane(Runtime::Packed.Numbers(ref _blocks[controller / Numerics::Vector<double>.Count].{state.Name}), "
        + "controller % Numerics::Vector<double>.Count, Runtime::Packed.Numbers(ref values));";

    protected override string ValueOf(Variable state) =>
        $"({CSharpNames.TypeOf(state.Type.Scalar, false)})_blocks[controller / {Width}].{state.Name}[controller % {Width}]";

    protected override string TruthOf(string member) =>
        $"_blocks[controller / {Width}].{member}[controller % {Width}] != 0";

    protected override string Load(string span, string index) => $"Runtime::FleetLayout.Load({span}, {index})";

    protected override string Store(string value, string span, string index) => $"Runtime::FleetLayout.Store({value}, {span}, {index});";
}
