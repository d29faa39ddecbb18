using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>What a design guarantees, and on what that rests.</summary>
internal sealed class GuaranteeWords(ControllerDesign design)
{
    private const string AllTimeKey = "for_all_time";

    public string Key => design.Guard is { } guard ? Word(guard.Guarantee) : "simulated";

    public string Headline => design.Guard switch
    {
        null => "safety is not proved for the sampled controller; it can only be simulated.",
        { Guarantee: Guarantee.Always } when CanLeaveRanges =>
            "proved safe for all time while the state is in its ranges, but the inputs can take it out of them.",
        { Guarantee: Guarantee.Always } => "proved safe for all time, from a safe start.",
        { Guarantee: Guarantee.Horizon } =>
            $"each step proves a way out for {Given(design.Spec.Backup!.Horizon.Value)} s, follows the last one, or reports Unproved.",
        { Witness: not null } =>
            "each step proves itself safe or reports Unproved, and at some states it will be Unproved.",
        _ => "each step proves itself safe or reports Unproved.",
    };

    /// <summary>Whether the guard can prove every step. It belongs at the top, whatever its verdict.</summary>
    public Condition? ForAllTime => design.Conditions.FirstOrDefault(condition => condition.Key == AllTimeKey);

    private bool CanLeaveRanges => design.Conditions.Any(each => each is { Key: Condition.RangesKey, NeedsAttention: true });

    private bool HasSettings =>
        design.Spec.Parameters.Count > 0 || design.Spec.Barriers.Any(barrier => barrier.Table is not null);

    public IEnumerable<(string, string)> Facts()
    {
        if (design.Guard is not { } guard)
        {
            var way = design.Choice.IsGuarded
                ? "see the notes for why it has no guard"
                : "set controller.guard to true for a proof of each sample";
            yield return ("Guarantee",
                $"The method's theory is in continuous time and has exact sensors. Try it with 'stress', or {way}.");
            yield break;
        }

        yield return ("Guarantee", design.Spec.Backup is { } backup
            ? $"After a step that makes a plan, no barrier or enforced range is crossed for {Given(backup.Horizon.Value)} s, "
                + "whatever the nominal input does. Nothing is promised beyond that."
            : "After a step with a safe status, every barrier and enforced range holds until the next step.");
        if (guard.Guarantee == Guarantee.Always)
            yield return ("For all time", $"No step can be unproved. {ForAllTime!.Finding}");
        yield return ("Assumes",
            "The plant is the spec's, with unknowns and disturbances in their ranges; each measurement is "
            + (design.Spec.States.Any(state => state.Error?.Value > 0)
                ? "within its 'error'"
                : "exact, as no state has an 'error'")
            + string.Concat(ValueAssumptions().Concat(LoopAssumptions()).Select(clause => "; " + clause)) + ".");
    }

    private IEnumerable<string> ValueAssumptions()
    {
        if (design.Spec.Plant.Unknowns.Any(unknown => unknown.Drift > 0))
            yield return "no unknown changes faster than its 'drift'";
        if (!HasSettings) yield break;
        yield return GuardKeys.OfSensedValues(design.Spec).Any()
            ? "parameters and table rows are within their 'error' of true values, which move at their 'rate', "
                + "give or take their 'drift'"
            : "parameters and table rows stand still or move at their 'rate' during a sample";
    }

    private IEnumerable<string> LoopAssumptions()
    {
        var (spec, delay) = (design.Spec, design.Spec.Timing.Delay);
        if (spec.States.Any(state => !state.IsMeasured)) yield return "what is not measured starts in its 'initial' range";
        if (spec.Timing.Jitter > 0) yield return $"each sample's length is within {Given(spec.Timing.Jitter)} s of the sample time";
        yield return delay.High == 0
            ? "and the input is applied at once and held"
            : $"and each input acts from {Given(delay.Low)}{(delay.Width > 0 ? $" to {Given(delay.High)}" : "")} s after its "
                + "measurement, in order, and is held";
    }
}
