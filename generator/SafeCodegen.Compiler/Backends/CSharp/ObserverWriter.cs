using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>What a controller with an observer has beside its readouts: steps from a measurement, and the applied input.</summary>
internal sealed class ObserverWriter(CodeWriter writer, Ports ports, ObserverMembers observer, CSharpNames names)
{
    public static string InterfaceOf(ObserverMembers? observer) =>
        observer is null ? "ISafeController" : observer.HasBackup ? "IBackupController" : "IObservingController";

    public void Write()
    {
        writer.Member("Says that the app applied this input, and not the one that the last step returned.",
            $"public void SetAppliedInput(in Input input) => {names.Of(observer.TakeAppliedInput)}(input);");
        writer.Blank();
        writer.Lines("""
            /// <inheritdoc/>
            public void SetAppliedInput(System::ReadOnlySpan<double> input) =>
                SetAppliedInput(in Runtime::Packed.In<Input>(input, InputCount, nameof(input)));
            """);

        // Beside a state with the same fields, it would only make new(...) ambiguous.
        if (observer.IsMeasured.All(isMeasured => isMeasured)) return;
        var shape = new StructShape("Measurement", ports.State.Names.Where((_, i) => observer.IsMeasured[i]));
        WriteStep("Step", "in Input reference", "reference");
        WriteStep("Track", "in SetPoint setPoint", "setPoint");
        WriteStep("Track", "in SetPoint setPoint, System::ReadOnlySpan<SetPoint> derivatives", "setPoint, derivatives");
        WriteStep("Filter", "in Input wishedInput", "wishedInput");
        writer.Member("Whether a first step can be proved at this measurement.",
            "public bool IsInsideSafeSet(Measurement measurement) => IsInsideSafeSet(StateOf(measurement));");
        var fields = new Queue<string>(names.FieldsOf(shape));
        var values = observer.IsMeasured.Select(isMeasured => isMeasured ? "measurement." + fields.Dequeue() : "double.NaN");
        writer.Blank();
        writer.Line($"private static State StateOf(in Measurement measurement) => new State({string.Join(", ", values)});");
        new StructWriter(writer, names).WritePublic(shape, "The states that are measured.");
    }

    private void WriteStep(string method, string parameters, string arguments) => writer.Member(
        "The same, from the measured states alone.",
        $"public Runtime::StepStatus {method}(in Measurement measurement, {parameters}, out Input input) =>\n"
        + $"    {method}(StateOf(measurement), {arguments}, out input);");
}
