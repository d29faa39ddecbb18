using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The controller's read-only members. What a step does not need, such as the margins, is computed when asked for.</summary>
internal sealed class InspectionWriter(CodeWriter writer, ControllerProgram program, MethodSet methods)
{
    private const string StateFromSpan = "Runtime::Packed.In<State>(state, StateCount, nameof(state))";

    public void Write()
    {
        WriteProperties();
        Inherit($"public double SoftMarginAt(System::ReadOnlySpan<double> state) => SoftMarginAt({StateFromSpan}, out _);");
        Inherit("public double SoftMarginAt(System::ReadOnlySpan<double> state, System::Span<double> gradient) =>\n"
            + $"    SoftMarginAt({StateFromSpan}, out Runtime::Packed.Out<State>(gradient, StateCount, nameof(gradient)));");
        Inherit("public void MarginsAt(System::ReadOnlySpan<double> state, System::Span<double> margins) =>\n"
            + $"    Runtime::Packed.Out<MarginValues>(margins, MarginCount, nameof(margins)) = MarginsAt({StateFromSpan});");
        Inherit($"public bool IsInsideSafeSet(System::ReadOnlySpan<double> state) => IsInsideSafeSet({StateFromSpan});");

        var (softMargin, ceiling) = (methods.Names.Of(program.SoftMargin), methods.Spell(program.SignCeiling));
        writer.Member("h̄ and its gradient at any state. NaN where a barrier is not defined.", $$"""
            public double SoftMarginAt(State state, out State gradient)
            {
                double softMargin = {{softMargin}}(state, double.PositiveInfinity, out gradient, out _, out double leastLink);
                return Runtime::Require.AllFinite(Runtime::Packed.Numbers(ref state)) && !double.IsNaN(leastLink) ? softMargin : double.NaN;
            }
            """);
        WriteIsInsideSafeSet(softMargin, ceiling);
        if (program.Guard?.Proofs is not var (all, each)) return;
        Inherit($$"""
            public bool IsProved(int barrier)
            {
                Runtime::Require.Index(barrier, MarginCount, nameof(barrier));
                return {{methods.Names.Of(all)}} || {{methods.Names.Of(each)}}[barrier];
            }
            """);
        Inherit("public bool IsProved(string barrier) => IsProved(Info.IndexOfMargin(barrier));");
    }

    private void WriteIsInsideSafeSet(string softMargin, string ceiling)
    {
        if (program is { Observer: not null, Guard: not null })
        {
            writer.Member("Whether a first step can be proved at this measurement. It ignores the states that are not measured.",
                $"public bool IsInsideSafeSet(State state) => {methods.Names.Of(program.Guard.StartIsProvable)}(state);");
            return;
        }

        var isProvable = program.Guard is { } guard ? $" && {methods.Names.Of(guard.StartIsProvable)}(state)" : "";
        var scope = program.Guard is null ? "" : " for every sensor error and unknown";
        writer.Member($"Whether h̄ and every link of every chain are at least 0{scope}, as the proof asks of a start.", $"""
            public bool IsInsideSafeSet(State state) =>
                Runtime::Require.AllFinite(Runtime::Packed.Numbers(ref state)) && {softMargin}(state, {ceiling}, out _, out _, out double leastLink) >= 0 && leastLink >= 0{isProvable};
            """);
    }

    private void WriteProperties()
    {
        var (readouts, names) = (program.Readouts, methods.Names);
        var lastState = names.Of(readouts.LastState);
        writer.Member("θ̂, by name.", $"public ThetaValues Theta => {names.Of(readouts.Theta.Value)};");
        writer.Member("λ̂, by the name of its input.", $"public Input Lambda => {names.Of(readouts.Lambda.Value)};");
        writer.Member("Each barrier's h at the last measured state. NaN before the first step.",
            $"public MarginValues Margins => MarginsAt({lastState});");
        foreach (var (name, estimate) in new[] { ("Theta", readouts.Theta), ("Lambda", readouts.Lambda) })
        {
            Inherit(Property(name + "Estimate", estimate.Value));
            Inherit(Property(name + "Low", estimate.Low));
            Inherit(Property(name + "High", estimate.High));
        }

        Inherit(Property("ReferenceState", readouts.ReferenceState));
        Inherit(Property("Reference", readouts.Reference));
        Inherit($"public double SoftMargin => SoftMarginAt({lastState}, out _);");
        Inherit(Property("ErrorNorm", readouts.ErrorNorm));
        Inherit(Property("Caution", readouts.Caution));
        foreach (var other in readouts.Others) writer.Member(CSharpText.Doc(other.Summary), Property(other.Name, other.Value));
    }

    private string Property(string name, Argument source)
    {
        if (source.Variable is not { Type.IsScalar: false } numbers)
        {
            var value = source.Value ?? source.Variable!.Value;
            return $"public {CSharpNames.TypeOf(value.Type, false)} {name} => {methods.Spell(value)};";
        }

        var field = methods.Names.Of(numbers);
        return $"public System::ReadOnlySpan<double> {name} => {(numbers.Type.IsArray ? field : $"Runtime::Packed.Numbers(ref {field})")};";
    }

    private void Inherit(string declaration)
    {
        writer.Blank();
        writer.Lines("/// <inheritdoc/>\n" + declaration);
    }
}
