using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Ebsf;

/// <param name="Window">An expression of the <see cref="SymbolRole.Error"/> symbol.</param>
public sealed record EbsfDesign(MracBasis Shared, Expr Window) : MracDesign(Shared)
{
    public override ControlMethod Method => ControlMethod.Ebsf;

    public override string Title =>
        $"the error-based safety filter (EBSF, {Sampling.ToString().ToLowerInvariant()} sampling)";

    public Sampling Sampling => SamplingIn(Spec.Controller);

    public static Sampling SamplingIn(ControllerSpec given) => given.Sampling ?? Sampling.Damped;

    internal override MracLaw CreateLaw(MracFrame frame, MracState state) => new EbsfLaw(frame, this);

    internal override void Check(ControllerDesign design, ConditionList conditions)
    {
        base.Check(design, conditions);
        if (Peak is { } peak) conditions.Add(WindowFitsUnder(peak.Value), Spec.Controller.Window?.Span);
    }

    private Condition WindowFitsUnder(double peak)
    {
        var isAlwaysTooWide = WidthAt(0) >= peak;
        var width = WidthAt(isAlwaysTooWide ? 0 : Linear.ErrorBound);
        var fits = width < peak;
        var verdict = ConditionList.HoldsIf(fits, isAlwaysTooWide ? Verdict.Fails : Verdict.Note);
        var error = isAlwaysTooWide ? "0" : "E";
        return new("window", "window(E) < largest h̄", verdict, fits ? Basis.Computed : Basis.Searched,
            Say($"EBSF's window is {width} wide at |e| = {error}, and the largest h̄ found is {peak}."),
            isAlwaysTooWide
                ? "Lower delta or window."
                : "E is loose, and a wide window only makes the filter cautious. To narrow it, raise gamma or lower window.");
    }

    /// <summary>max(window(|e|), 2δ/3α).</summary>
    private double WidthAt(double error) =>
        Math.Max(Window.Evaluate(_ => error), 2 * Settings.Delta / (3 * Settings.Alpha));
}
