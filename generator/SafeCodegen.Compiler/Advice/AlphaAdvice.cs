using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Whether each chain's alpha is low enough to brake in time, and high enough to let the plant move.</summary>
internal sealed class AlphaAdvice(MracDesign law, ControllerDesign design)
{
    /// <summary>A suggested alpha uses this share of the brakes, as the search may miss the hardest state.</summary>
    private const double BrakeShare = 0.6;

    /// <summary>A chain this many times slower than the reference model decides how every move goes.</summary>
    private const double MostSlowdown = 8;

    /// <summary>A suggested alpha is at most this share of the model's rate, and this many times the present one.</summary>
    private const double ShareOfModelRate = 0.5, LeastRaise = 2;

    private MatchedSpec Spec => law.Spec;

    private double ModelRate => Math.Min(law.Linear.Poles[0].Magnitude, Bandwidth.MostPerSample / Spec.SampleTime.Value);

    public void AddTo(ConditionList conditions)
    {
        if (Spec.HasInputLimits) CheckBrakes(conditions);
        CheckPace(conditions);
    }

    /// <summary>Settings, in words, for the chains that are far slower than the plant and its brakes allow.</summary>
    public IReadOnlyList<string> HigherAlphas() =>
    [
        .. from owner in Owners()
           where owner.HasAlpha && ModelRate > MostSlowdown * owner.Alpha
           let suited = Math.Min(ShareOfModelRate * ModelRate, BrakeShare * MostAlpha(owner))
           where suited > LeastRaise * owner.Alpha
           select Setting(owner, suited),
    ];

    private void CheckBrakes(ConditionList conditions)
    {
        var unknown = new Condition("input_limits", "a safe input lies within the limits", Verdict.Unknown, Basis.Searched,
            "The guarantee covers only the steps at which one does, "
            + "and no state was found on the boundary at which none does.",
            "Look for infeasible steps in a stress run.");
        var limits = Spec.Inputs.First(input => input.Limits is not null).Span;
        var guarded = unknown.Moot("Does not apply: the guard's condition for all time covers the limits.");
        if (design.Guard is { Guarantee: Guarantee.Always })
        {
            conditions.Add(guarded, limits);
            return;
        }

        if (RestingInput.FindUnholdable(law) is { } finding)
        {
            const string Advice = "Check the limits, the unknowns' ranges and the input's sign.";
            conditions.Add(unknown with { Verdict = Verdict.Fails, Finding = finding, Advice = Advice }, limits);
            return;
        }

        var overrun = Owners()
            .Where(owner => owner.Braking?.Strain > 1)
            .OrderByDescending(owner => owner.IsAtFault)
            .ThenByDescending(owner => owner.Braking!.Strain)
            .ToList();
        if (overrun.Count == 0) conditions.Add(design.IsGuarded ? guarded : unknown, limits);
        else conditions.Add(Overrun(unknown, overrun), overrun[0].Span);
    }

    private Condition Overrun(Condition condition, List<Owner> overrun)
    {
        var worst = overrun[0];
        var states = Spec.States.Select(state => state.Symbol);
        var place = Witness.Of(new(worst.Braking!.State, 0), states, new Domain(Spec, null)).Location;
        var lower = overrun
            .Where(owner => owner.BrakesLate)
            .Select(owner => Setting(owner, owner.Alpha * BrakeShare / owner.Braking!.Strain))
            .ToList();
        return condition with
        {
            Verdict = worst.IsAtFault ? Verdict.Fails : Verdict.Note,
            Finding = $"No input within the limits keeps every plant inside the chain of '{worst.Chain.Name}' at {place}.",
            Advice = lower.Count > 0
                ? $"Brake earlier, with {Wording.List(lower)}."
                : "Keep the plant away from there, lower controller.alpha, or widen the limits.",
        };
    }

    private void CheckPace(ConditionList conditions)
    {
        if (Owners().Where(owner => owner.HasAlpha).OrderBy(owner => owner.Alpha).FirstOrDefault() is not { } slowest) return;

        var higher = HigherAlphas();
        var verdict = ConditionList.HoldsIf(higher.Count == 0, Verdict.Note);
        var condition = new Condition("alpha_pace", "the chains let the plant move", verdict, Basis.Estimated,
            Say($"The chain of '{slowest.Chain.Name}' has alpha {slowest.Alpha}, ")
            + Say($"and the reference model moves at the rate {Digits.Nearest(ModelRate, 2)}."),
            $"If the plant lags behind a path that is safe, give {Wording.List(higher)}.");
        conditions.Add(condition, slowest.Span);
    }

    /// <summary>
    /// On the boundary the link before the last falls at α times its height,
    /// and slowing that is the part of the need that grows with α.
    /// </summary>
    private double MostAlpha(Owner owner)
    {
        if (owner is not { Braking: { } braking, Chain: var chain }) return double.PositiveInfinity;

        var growing = braking.Need;
        if (chain.Barrier?.Table is null)
        {
            var divisor = chain.Divisor is null ? 1 : At(chain.Divisor);
            growing = owner.Alpha * owner.Alpha * At(chain.Links[chain.RelativeDegree - 2]) / divisor;
        }

        return owner.Alpha * (1 + ((braking.Supply - braking.Need) / growing));

        double At(Expr value) => value.Evaluate(symbol => Spec.ValueAsWritten(symbol, braking.State, row: []));
    }

    private string Setting(Owner owner, double alpha) =>
        Say($"'alpha: {Digits.Nearest(alpha, 1)}' on {owner.Chain.OwnerIn(Spec)}");

    /// <summary>The two sides of a range, or of one keep, share their alpha. The harder one stands for both.</summary>
    private IEnumerable<Owner> Owners() => design.Chains
        .Select((chain, i) => new Owner(chain, HighestAlpha(chain), law.Evidence.Braking?[i], chain.SpanIn(Spec))
        {
            HasAlpha = chain.RelativeDegree > 1 && chain.ClassKIn(Spec) is null && chain.CurveIn(Spec) is null,
        })
        .GroupBy(side => side.Span, (_, sides) => sides.OrderByDescending(side => side.Braking?.Strain ?? 0).First());

    private double HighestAlpha(Chain chain) => chain.AlphaIn(Spec).Value.Max(rate => rate.Value);

    /// <summary>A barrier or a state's range, as the spec gives it its alpha.</summary>
    private sealed record Owner(Chain Chain, double Alpha, Braking? Braking, SourceSpan Span)
    {
        public bool HasAlpha { get; init; }

        /// <summary>The inputs could stop the plant if the chain asked sooner.</summary>
        public bool BrakesLate => HasAlpha && Braking is { Supply: > 0, Strain: > 1 };

        /// <summary>Ranges are often wider than a plant ever goes, so only a barrier of the spec's own counts.</summary>
        public bool IsAtFault => BrakesLate && Chain.Barrier is not null;
    }
}
