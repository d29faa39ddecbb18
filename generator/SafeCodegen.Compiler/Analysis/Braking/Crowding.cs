using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// How much of a barrier's room the guard's stand-off takes, and what to change where that is too much.
/// </summary>
internal sealed record Crowding(Spec Spec, Chain Chain, RestAtBoundary Rest, double Standoff)
{
    private const long Work = 100_000_000;

    /// <summary>An alpha is looked for down to this many times below the highest.</summary>
    private const double AlphaSpan = 1e6;

    public bool IsCrowded => Standoff > Rest.Room / 2;

    /// <summary>A clause.</summary>
    public string Finding => $"{Cause} keeps the plant {Distance} inside '{Chain.Name}', "
        + Say($"which has only {Digits.Nearest(Rest.Room, 2)} of room");

    public string Remedy
    {
        get
        {
            var narrow = Doubt switch
            {
                null => "move that boundary",
                { Role: SymbolRole.State } => $"measure '{Doubt.Name}' more closely",
                _ => $"narrow the range of '{Doubt.Name}'",
            };
            var highest = 1 / Spec.ActingTime;
            var alpha = Digits.Up(Rest.LeastAlpha(Rest.RoomyStandoff, highest / AlphaSpan, highest), 2);
            if (Chain.RelativeDegree == 1 || Rest.Standoff(alpha) > Rest.Room / 2)
                return $"No alpha makes room for that: {narrow}.";
            var backup = Spec.HasInputLimits ? " " + BackupSuggestion.For(Spec) : "";
            return Say($"Give {Chain.OwnerIn(Spec)} 'alpha: {alpha}' if the limits can brake for that, ")
                + $"or {narrow}.{backup}";
        }
    }

    private Symbol? Doubt => Rest.LargestDoubt(LinkRule.AllOf(Chain, Spec));

    private string Cause => Doubt switch
    {
        null => "the guard",
        { Role: SymbolRole.State } => $"the error of '{Doubt.Name}'",
        { Role: SymbolRole.Unknown } => $"the width of the unknown '{Doubt.Name}'",
        _ => $"the disturbance '{Doubt.Name}'",
    };

    private string Distance => Standoff.IsFinite() ? Say($"about {Digits.Nearest(Standoff, 2)}") : "without bound";

    /// <summary>For each chain that could be examined, the most crowded first.</summary>
    /// <param name="offsetOf">What the method itself keeps off a chain's last link.</param>
    public static IReadOnlyList<Crowding> Of(
        Spec spec, IReadOnlyList<Chain> chains, Func<Chain, RestAtBoundary, double> offsetOf,
            CancellationToken cancellation)
    {
        var (survey, budget) = (new ChainSurvey(spec, chains), new WorkBudget(Work, cancellation));
        return
        [
            .. from chain in chains.TakeWhile(_ => !budget.IsSpent)
               let rest = survey.RestOf(chain, budget)
               where rest is not null
               let standoff = rest.Standoff(LinkRule.AllOf(chain, spec), offsetOf(chain, rest))
               orderby standoff / rest.Room descending
               select new Crowding(spec, chain, rest, standoff),
        ];
    }
}
