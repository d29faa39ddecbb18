using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The controller's read-only members. What a step does not need, such as the margins, is computed when it is asked for.</summary>
internal static class InspectionWriter
{
    public static void WriteMembers(CodeWriter writer, Memory memory)
    {
        writer.Member("θ̂, by name.", $"public ThetaValues Theta => {memory.Theta.Field};");
        writer.Member("λ̂, by the name of its input.", $"public Input Lambda => {memory.Lambda.Field};");
        writer.Member("Each barrier's h at the last measured state. NaN before the first step.", $"public MarginValues Margins => MarginsAt({memory.LastState.Field});");
        (string Name, Kept Source)[] spans =
        [
            ("ThetaEstimate", memory.Theta), ("ThetaLow", memory.ThetaLow), ("ThetaHigh", memory.ThetaHigh),
            ("LambdaEstimate", memory.Lambda), ("LambdaLow", memory.LambdaLow), ("LambdaHigh", memory.LambdaHigh),
            ("ReferenceState", memory.Model), ("Reference", memory.Reference),
        ];
        foreach (var (name, source) in spans) Inherit($"public ReadOnlySpan<double> {name} => Packed.Numbers(ref {source.Field});");
        Inherit($"public double SoftMargin => SoftMarginAt({memory.LastState.Field}, out _);");
        Inherit($"public double ErrorNorm => StepMath.Sqrt({memory.ErrorSquared.Field});");
        Inherit($"public double Caution => {memory.Caution.Field};");

        const string state = "Packed.In<State>(state, StateCount, nameof(state))";
        Inherit($"public double SoftMarginAt(ReadOnlySpan<double> state) => SoftMarginAt({state}, out _);");
        Inherit("public double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient) =>\n"
            + $"    SoftMarginAt({state}, out Packed.Out<State>(gradient, StateCount, nameof(gradient)));");
        Inherit("public void MarginsAt(ReadOnlySpan<double> state, Span<double> margins) =>\n"
            + $"    Packed.Out<MarginValues>(margins, MarginCount, nameof(margins)) = MarginsAt({state});");
        Inherit($"public bool IsInsideSafeSet(ReadOnlySpan<double> state) => IsInsideSafeSet({state});");
        writer.Member("h̄ and its gradient at any state. NaN where a barrier is not defined.", """
            public double SoftMarginAt(State state, out State gradient)
            {
                double softMargin = Softmin(state, double.PositiveInfinity, out gradient, out _, out double leastLink);
                return Require.AllFinite(Packed.Numbers(ref state)) && !double.IsNaN(leastLink) ? softMargin : double.NaN;
            }
            """);
        writer.Member("Whether h̄ and every link of every chain are at least 0, as the proof asks of a start.", """
            public bool IsInsideSafeSet(State state) =>
                Require.AllFinite(Packed.Numbers(ref state)) && Softmin(state, SoftminDepth, out _, out _, out double leastLink) >= 0 && leastLink >= 0;
            """);

        void Inherit(string declaration)
        {
            writer.Blank();
            writer.Lines("/// <inheritdoc/>\n" + declaration);
        }
    }

    public static void AddMargins(ControllerModel model, MethodSet methods)
    {
        var margins = model.Design.Chains.Select(chain =>
        {
            var margin = model.Lowering.Of(chain.Links[0]);
            return model.TableOf(chain) is { } table ? LeastOfRows(model, methods, table, chain.Name, margin) : margin;
        }).ToList();
        var code = methods.Begin("MarginsAt", Varies.Never, "state", "margins");
        model.NameSpecValues(code);
        code.Write("MarginValues margins;");
        model.Margins.Cells(code, "margins").Assign(code.Fit(margins));
        code.Write("return margins;");
        code.Finish("Each barrier's h at any state. A table gives its least row.", "public MarginValues MarginsAt(in State state)");
    }

    private static Op LeastOfRows(ControllerModel model, MethodSet methods, TableModel table, string chain, Op margin)
    {
        var name = methods.Members.Take("LeastMarginOf" + CSharpText.Pascal(chain));
        var code = methods.Begin(name, Varies.Never, ["state", .. RowLoop.Locals(model)]);
        model.NameSpecValues(code);
        var least = code.Declare("least", Op.Infinity);
        using (RowLoop.Over(code, model, table, [margin]))
        using (code.When(RowLoop.IsOn, "isOn"))
            least.Value = Op.Call("Min", least.Value, code.Fit([margin])[0]);
        code.Write("return {0};", least.Value);
        code.Finish($"The least h among the rows of {chain} that are on.", $"private double {name}(in State state)");
        return Op.Read(name + "(state)", Varies.Always);
    }
}
