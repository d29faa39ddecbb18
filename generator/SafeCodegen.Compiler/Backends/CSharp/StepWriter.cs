using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The controller's <c>Step</c>, <c>Track</c> and <c>Filter</c>, on spans and on structs.</summary>
internal sealed class StepWriter(CodeWriter writer, ControllerProgram program, CSharpNames names)
{
    public void Write()
    {
        var advance = names.Of(program.Advance);
        WriteSpanForm("Step", "reference", "Input", "InputCount");
        WriteSpanForm("Track", "setPoint", "SetPoint", "OutputCount");
        WriteSpanForm("Filter", "wishedInput", "Input", "InputCount");
        writer.Member("Computes the input for the safe reference nearest to r*, and learns.",
            $"public StepStatus Step(in State state, in Input reference, out Input input) => {advance}(state, reference, false, out input);");
        writer.Member("Steps towards a set point, safely.", $$"""
            public StepStatus Track(in State state, in SetPoint setPoint, out Input input)
            {
                {{CallOf(program.ReferenceFor)}};
                return {{advance}}(state, reference, false, out input);
            }
            """);
        WriteTrackAlongPath();
        writer.Member("Steps with another controller's input as the wish. A safe wish passes unchanged.",
            $"public StepStatus Filter(in State state, in Input wishedInput, out Input input) => {advance}(state, wishedInput, true, out input);");
    }

    private void WriteTrackAlongPath()
    {
        var buffer = program.Path is null ? "default" : "_derivatives";
        writer.Member(
            "Steps along a path, given its first derivative, its second, and so on. Those that are left out count as 0.", """
            public StepStatus Track(in State state, in SetPoint setPoint, ReadOnlySpan<SetPoint> derivatives, out Input input) =>
                TrackPath(state, setPoint, Packed.Flatten(derivatives), out input);
            """);
        writer.Lines($$"""

            /// <inheritdoc/>
            public StepStatus Track(
                ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, ReadOnlySpan<double> derivatives, Span<double> input) => TrackPath(
                in Packed.In<State>(state, StateCount, nameof(state)),
                in Packed.In<SetPoint>(setPoint, OutputCount, nameof(setPoint)),
                derivatives,
                out Packed.Out<Input>(input, InputCount, nameof(input)));

            private StepStatus TrackPath(in State state, in SetPoint setPoint, ReadOnlySpan<double> derivatives, out Input input)
            {
                derivatives = Packed.Orders(derivatives, OutputCount, {{buffer}}, nameof(derivatives));
                {{CallOf(program.Path?.ReferenceFor ?? program.ReferenceFor)}};
                return {{names.Of(program.Advance)}}(state, reference, false, out input);
            }
            """);
    }

    private string CallOf(Procedure referenceFor)
    {
        var arguments = referenceFor.Parameters.Select(parameter => (parameter.Passing == Passing.Out ? "out Input " : "") + names.Of(parameter));
        return $"{names.Of(referenceFor)}({string.Join(", ", arguments)})";
    }

    private void WriteSpanForm(string method, string nominal, string type, string count)
    {
        writer.Blank();
        writer.Lines($"""
            /// <inheritdoc/>
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public StepStatus {method}(ReadOnlySpan<double> state, ReadOnlySpan<double> {nominal}, Span<double> input) => {method}(
                in Packed.In<State>(state, StateCount, nameof(state)),
                in Packed.In<{type}>({nominal}, {count}, nameof({nominal})),
                out Packed.Out<Input>(input, InputCount, nameof(input)));
            """);
    }
}
