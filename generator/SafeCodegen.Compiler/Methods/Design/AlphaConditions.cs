using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Whether each chain's alpha is low enough for the inputs to brake in time, and high enough to let the plant move.</summary>
internal sealed class AlphaConditions(ControllerDesign design)
{
    /// <summary>A suggested alpha uses this share of the brakes, as the search may have missed the hardest state.</summary>
    private const double Reserve = 0.6;

    /// <summary>A chain this many times slower than the reference model decides how every move goes.</summary>
    private const double MostSlowdown = 8;

    private MatchedSpec Spec => design.Spec;

    private double ModelRate => Math.Min(design.Linear.Poles[0].Magnitude, 0.1 / Spec.SampleTime.Value);

    /// <summary>Where the inputs have limits. Ranges are often wider than a plant ever goes, so only a barrier of the spec's own can fail it.</summary>
    public (Condition Condition, SourceSpan Span) InputsCanBrake()
    {
        var condition = new Condition("input_limits", "a safe input lies within the limits", Verdict.Unknown, Basis.Searched,
            "The guarantee covers only the steps at which one does, and no state was found on the boundary at which none does.",
            "Look for infeasible steps in a stress run.");
        var limits = Spec.Inputs.First(input => input.Limits is not null).Span;
        if (RestingInput.FindUnholdable(design) is { } finding)
            return (condition with { Verdict = Verdict.Fails, Finding = finding, Advice = "Check the limits, the unknowns' ranges and the input's sign." }, limits);

        var overrun = Groups().Where(group => group.Braking?.Strain > 1)
            .OrderByDescending(group => group.BrakesLate && group.Chain.Barrier is not null).ThenByDescending(group => group.Braking!.Strain).ToList();
        if (overrun is not [{ Braking: { } hardest } first, ..]) return (condition, limits);

        var place = Witness.Of(new(hardest.State, 0), Spec.States.Select(state => state.Symbol), new Domain(Spec, null)).Place;
        var lower = overrun.Where(group => group.BrakesLate).Select(group => Setting(group, group.Alpha * Reserve / group.Braking!.Strain)).ToList();
        condition = condition with
        {
            Verdict = first.BrakesLate && first.Chain.Barrier is not null ? Verdict.Fails : Verdict.Note,
            Finding = $"No input within the limits keeps every plant inside the chain of '{first.Chain.Name}' at {place}.",
            Advice = lower.Count > 0
                ? $"Brake earlier, with {Wording.List(lower)}."
                : "Keep the plant away from there, lower controller.alpha, or widen the limits.",
        };
        return (condition, first.Span);
    }

    /// <summary>Null where no chain has an alpha.</summary>
    public (Condition Condition, SourceSpan Span)? ChainsKeepPace()
    {
        if (Groups().Where(group => group.Chain.RelativeDegree > 1).OrderBy(group => group.Alpha).FirstOrDefault() is not { } slowest) return null;
        var raise = HigherAlphas();
        var condition = new Condition("alpha_pace", "the chains let the plant move", raise.Count > 0 ? Verdict.Note : Verdict.Holds, Basis.Estimated,
            Say($"The chain of '{slowest.Chain.Name}' has alpha {slowest.Alpha}, and the reference model moves at the rate {Digits.Nearest(ModelRate, 2)}."),
            raise.Count > 0 ? $"If the plant lags behind a path that is safe, give {Wording.List(raise)}." : null);
        return (condition, slowest.Span);
    }

    /// <summary>Settings, in words, for the chains that are far slower than the plant and its brakes allow.</summary>
    public IReadOnlyList<string> HigherAlphas() =>
    [
        .. Groups().Where(group => group.Chain.RelativeDegree > 1 && ModelRate > MostSlowdown * group.Alpha)
            .Select(group => (Group: group, Suited: Math.Min(ModelRate / 2, Reserve * MostAlpha(group))))
            .Where(slow => slow.Suited > 2 * slow.Group.Alpha)
            .Select(slow => Setting(slow.Group, slow.Suited)),
    ];

    /// <summary>On the boundary the link before the last falls at α times its height, and slowing that is the part of the need that grows with α.</summary>
    private double MostAlpha(Group group)
    {
        if (group is not { Braking: { } braking, Chain: var chain }) return double.PositiveInfinity;
        var share = chain.Barrier?.Table is not null ? braking.Need
            : group.Alpha * group.Alpha * At(chain.Links[chain.RelativeDegree - 2]) / (chain.Divisor is null ? 1 : At(chain.Divisor));
        return group.Alpha * (1 + ((braking.Supply - braking.Need) / share));

        double At(Expr value) => value.Evaluate(symbol => Spec.ValueAsWritten(symbol, braking.State, row: []));
    }

    private string Setting(Group group, double alpha) => Say($"'alpha: {Digits.Nearest(alpha, 1)}' on {group.Chain.OwnerIn(Spec)}");

    /// <summary>The two sides of a range, or of one keep, share their alpha. The side that is harder to brake for stands for both.</summary>
    private IEnumerable<Group> Groups() => design.Chains
        .Select((chain, i) => new Group(chain, chain.AlphaIn(Spec).Value.Max(rate => rate.Value), design.Evidence.Braking?[i], chain.SpanIn(Spec)))
        .GroupBy(side => side.Span, (_, sides) => sides.OrderByDescending(side => side.Braking?.Strain ?? 0).First());

    private sealed record Group(Chain Chain, double Alpha, Braking? Braking, SourceSpan Span)
    {
        /// <summary>The inputs could stop the plant if the chain asked sooner.</summary>
        public bool BrakesLate => Chain.RelativeDegree > 1 && Braking is { Supply: > 0, Strain: > 1 };
    }
}
