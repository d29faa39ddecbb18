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
            $"public Runtime::StepStatus Step(in State state, in Input reference, out Input input) => {advance}(state, reference, false, out input);");
        writer.Member("Steps towards a set point, safely.", $$"""
            public Runtime::StepStatus Track(in State state, in SetPoint setPoint, out Input input)
            {
                {{CallOf(program.ReferenceFor)}};
                return {{advance}}(state, reference, false, out input);
            }
            """);
        WriteTrackAlongPath();
        writer.Member("Filters a nominal input, such as another controller's. A safe one passes unchanged.",
            $"public Runtime::StepStatus Filter(in State state, in Input wishedInput, out Input input) => {advance}(state, wishedInput, true, out input);");
    }

    private void WriteTrackAlongPath()
    {
        var buffer = program.Path is null ? "default" : "_derivatives";
        writer.Member(
            "Steps along a path, given its first derivative, its second, and so on. Those that are left out count as 0.", """
            public Runtime::StepStatus Track(in State state, in SetPoint setPoint, System::ReadOnlySpan<SetPoint> derivatives, out Input input) =>
                TrackPath(state, setPoint, Runtime::Packed.Flatten(derivatives), out input);
            """);
        writer.Lines($$"""

            /// <inheritdoc/>
            public Runtime::StepStatus Track(
                System::ReadOnlySpan<double> state, System::ReadOnlySpan<double> setPoint, System::ReadOnlySpan<double> derivatives, System::Span<double> input) => TrackPath(
                in Runtime::Packed.In<State>(state, StateCount, nameof(state)),
                in Runtime::Packed.In<SetPoint>(setPoint, OutputCount, nameof(setPoint)),
                derivatives,
                out Runtime::Packed.Out<Input>(input, InputCount, nameof(input)));

            private Runtime::StepStatus TrackPath(in State state, in SetPoint setPoint, System::ReadOnlySpan<double> derivatives, out Input input)
            {
                derivatives = Runtime::Packed.Orders(derivatives, OutputCount, {{buffer}}, nameof(derivatives));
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
            [Services::MethodImpl(Services::MethodImplOptions.AggressiveInlining)]
            public Runtime::StepStatus {method}(System::ReadOnlySpan<double> state, System::ReadOnlySpan<double> {nominal}, System::Span<double> input) => {method}(
                in Runtime::Packed.In<State>(state, StateCount, nameof(state)),
                in Runtime::Packed.In<{type}>({nominal}, {count}, nameof({nominal})),
                out Runtime::Packed.Out<Input>(input, InputCount, nameof(input)));
            """);
    }
}
