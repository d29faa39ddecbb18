using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Whether the constraint can be met wherever it acts: an input has a grip on h̄ there, or the plant's own motion is enough.</summary>
internal sealed class GripCondition(ControllerDesign design)
{
    private const string MakeRoom =
        "leave more room between barriers that oppose each other, change their alpha, or set enforce: false on a range that need not be kept.";

    /// <summary>Without a band the constraint acts everywhere.</summary>
    public bool IsLostInsideBand => Survey.GripLoss?.Value <= (Relax?.Outer ?? double.PositiveInfinity);

    public SourceSpan Span => design.Spec.Controller.Relax?.Span
        ?? design.Chains.First(chain => Survey.GripLoss is null || chain.Name == Survey.GripLossChains[0]).SpanIn(design.Spec);

    private SafeSetSurvey Survey => design.Evidence.SafeSet;

    private Relaxation? Relax => design.Tuning.Relax;

    public Condition Check()
    {
        var found = new Condition("grip", Relax is null ? "the constraint can always be met" : "outer < h*",
            Survey.WasCutShort ? Verdict.Unknown : Verdict.Holds, Basis.Searched, Finding(),
            "The search was cut short: watch for infeasible steps in a stress run.");
        if (!IsLostInsideBand) return found;

        var loss = Survey.GripLoss!;
        if (Relax is not null && design.Spec.Controller.Relax is not null)
            return Failed($"That is at {loss.Place}.", loss.Value > 0 ? "Lower relax.outer below h*, or use relax: auto." : $"No band can avoid it, so {MakeRoom}");
        if (Survey.Stall is { } stall)
            return Failed($"No input can meet the constraint at {stall.Place}.", Relax is null ? "Use relax: auto, raise alpha, or lower delta." : $"Lower delta, {MakeRoom}");

        // The plant's own motion meets the constraint at every such state found, but EBSB adds its buffer Δ to what is needed.
        if (design.Tuning.Method == ControlMethod.Ebsb)
        {
            return found with
            {
                Verdict = Verdict.Unknown,
                Finding = $"{found.Finding} EBSB's buffer can ask for an input of any size at {loss.Place}.",
                Advice = Relax is null && loss.Value > 0 ? "Use relax: auto, or method: ebsf." : $"Use method: ebsf, or {MakeRoom}",
            };
        }

        const string Harmless = "At every such state found, the plant's own motion meets the constraint. Watch for infeasible steps in a stress run.";
        return Relax is null ? found : found with { Verdict = Verdict.Note, Advice = Harmless };

        Condition Failed(string where, string advice) =>
            found with { Verdict = Verdict.Fails, Basis = Basis.Computed, Finding = $"{found.Finding} {where}", Advice = advice };
    }

    private string Finding()
    {
        var band = Relax is null ? "" : Say($"relax.outer is {Relax.Outer}. ");
        var canMove = design.Spec.Parameters.Count > 0 || design.Spec.Barriers.Any(barrier => barrier.Table is not null);
        var scope = canMove ? ", with parameters and rows as written" : "";
        return band + (Survey.GripLoss is { } loss
            ? Say($"The input loses its grip on {Quoted(Survey.GripLossChains)} at h* = {loss.Value}{scope}.")
            : $"No safe state was found at which the input loses its grip on h̄{scope}.");
    }
}
