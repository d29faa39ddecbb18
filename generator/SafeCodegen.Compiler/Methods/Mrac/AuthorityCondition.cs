using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Whether the constraint can be met wherever it acts: L_g h̄ is not 0, or the plant's drift is enough.</summary>
internal sealed class AuthorityCondition(MracDesign law, IReadOnlyList<Chain> chains)
{
    public const string MakeRoom = "leave more room between barriers that oppose each other, change their alpha, "
        + "or set enforce: false on a range that need not be kept.";

    private SafeSetSurvey Survey => law.Evidence.SafeSet;

    public void AddTo(ConditionList conditions)
    {
        var title = law.Band is null ? "the constraint can always be met" : "outer < h*";
        var verdict = Survey.WasCutShort ? Verdict.Unknown : Verdict.Holds;
        var found = new Condition("grip", title, verdict, Basis.Searched, Finding(),
            "The search was cut short: watch for infeasible steps in a stress run.");

        // Without a band the constraint acts everywhere.
        if (law.Combine == Combination.Separate)
            conditions.Add(found.Moot(MracDesign.SeparateRows), null);
        else if (Survey.AuthorityLoss is { } loss && loss.Value <= (law.Band?.Outer ?? double.PositiveInfinity))
            conditions.Add(LostInsideBand(found, loss), Span(), warnsIfUnknown: true);
        else
            conditions.Add(found, null);
    }

    private static Condition Failed(Condition found, string where, string advice) =>
        found with { Verdict = Verdict.Fails, Basis = Basis.Computed, Finding = $"{found.Finding} {where}", Advice = advice };

    private Condition LostInsideBand(Condition found, Witness loss)
    {
        if (law.Band is not null && law.Spec.Controller.Relax is not null)
        {
            return Failed(found, $"That is at {loss.Location}.",
                loss.Value > 0 ? "Lower relax.outer below h*, or use relax: auto." : $"No band can avoid it, so {MakeRoom}");
        }

        if (Survey.Stall is not { } stall) return law.WhereDriftSuffices(found, loss);
        return Failed(found, $"No input can meet the constraint at {stall.Location}.",
            law.Band is null ? "Use relax: auto, raise alpha, or lower delta." : $"Lower delta, {MakeRoom}");
    }

    private SourceSpan Span() => law.Spec.Controller.Relax?.Span
        ?? chains.First(chain => chain.Name == Survey.AuthorityLossChains[0]).SpanIn(law.Spec);

    private string Finding()
    {
        var band = law.Band is null ? "" : Say($"relax.outer is {law.Band.Outer}. ");
        var canMove = law.Spec.Parameters.Count > 0 || law.Spec.Barriers.Any(barrier => barrier.Table is not null);
        var scope = canMove ? ", with parameters and rows as written" : "";
        return band + (Survey.AuthorityLoss is { } loss
            ? Say($"No input acts on {Quoted(Survey.AuthorityLossChains)} (L_g h̄ = 0) at h* = {loss.Value}{scope}.")
            : $"No safe state was found at which no input acts on h̄ (L_g h̄ = 0){scope}.");
    }
}
