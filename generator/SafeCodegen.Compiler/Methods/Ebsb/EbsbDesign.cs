using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Ebsb;

public sealed record EbsbDesign(MracBasis Shared) : MracDesign(Shared)
{
    public override ControlMethod Method => ControlMethod.Ebsb;

    public override string Title => "the error-based safety buffer (EBSB)";

    protected override double LeastStart => Settings.Delta / Settings.Alpha;

    /// <summary>The law relies on κ, which is proved only that far.</summary>
    internal override bool BoundsEveryColumn => true;

    internal override MracLaw CreateLaw(MracFrame frame, MracState state) => new EbsbLaw(frame);

    internal override void Check(ControllerDesign design, ConditionList conditions)
    {
        base.Check(design, conditions);
        if (Kappa is not { } kappa || Band is not { } band) return;

        var (allowed, bound) = ((band.Outer - band.Inner) / kappa, Linear.ErrorBound);
        var verdict = ConditionList.HoldsIf(bound < allowed, Verdict.Note);
        var condition = new Condition("error_window", "kappa * |e| + inner < outer", verdict, Basis.Computed,
            Say($"EBSB's window allows |e| up to {allowed}, and the bound E is {bound}."),
            "E is loose: see that a simulation's largest |e| stays below the first figure. "
            + "If it does not, raise gamma or relax.outer.");
        conditions.Add(condition, Spec.Controller.Relax?.Span);
    }

    /// <summary>The buffer Δ adds to what the drift must give.</summary>
    internal override Condition WhereDriftSuffices(Condition found, Witness loss) => found with
    {
        Verdict = Verdict.Unknown,
        Finding = $"{found.Finding} EBSB's buffer can ask for an input of any size at {loss.Location}.",
        Advice = Band is null && loss.Value > 0
            ? "Use relax: auto, or method: ebsf."
            : $"Use method: ebsf, or {AuthorityCondition.MakeRoom}",
    };
}
