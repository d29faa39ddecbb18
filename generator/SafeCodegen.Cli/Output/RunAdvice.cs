using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>
/// What to change after a run. It goes by the first step that was not safe, since later ones often only follow from
/// it, and prefers the figures that the design's conditions give.
/// </summary>
internal sealed class RunAdvice(ControllerDesign design, SimulationOptions options, SimulationResult result)
{
    private const string AfterUnsafeStart =
        "The run starts outside the safe set. Start further inside or more slowly, or raise the barrier's alpha.";

    private const string AfterStall = "A safety filter only stops what is unsafe; it does not plan a way round. "
        + "Give a path or a nominal input that passes the obstacle on one side, or break the symmetry of the start.";

    private const string ForComparisonMethod = "aCBF and RaCBF are for comparison: their start conditions are not "
        + "checked, and they keep state ranges only where there is no barrier. Use ebsf.";

    private const string BrakeEarlier =
        "Brake earlier, with a lower controller.alpha and a lower alpha on the barrier; or widen the input limits.";

    private const string OwnFault = "No spec should allow that. Please report it, with the spec.";

    private const string GiveItARate = "Give it a 'rate', or make it a state that a disturbance drives.";

    /// <summary>Which assumption the first step with that flag found broken; null where no step did.</summary>
    public BrokenAssumption? Broken { get; } = BrokenAssumption.Of(design, options, result);

    /// <summary>Null where the input is calm.</summary>
    public string? Chattering => Chatter.Advice(design, options, result);

    /// <summary>Null where the run gives no reason to change anything.</summary>
    public string? Next =>
        !result.TruthStayedInSets ? AfterStrayTruth()
        : result.FirstUnsafeStep is var (time, status) ? AfterTrouble(time, status)
        : result.LimitBreaches > 0 ? OwnFault
        : !result.IsSafe ? AfterUnwarnedCrossing()
        : result.Contradictions > 0 ? BrokenAssumption.Contradiction(options).Remedy
        : result.Stall is not null ? AfterStall
        : 2 * result.StepsWith(StepStatus.Modified) > result.Steps && !options.Hostile ? FromConditions("alpha_pace")
        : null;

    private Sample FirstUnprovedStep => result.FirstStepWith(StepStatus.Unproved)!;

    private string UseTheGuard =>
        design.IsGuarded ? ""
        : design.Choice.IsGuarded ? " The guard was left out of this controller; 'check' says why."
        : " With controller.guard set to true, each sample is proved.";

    private string AfterStrayTruth() =>
        design.Spec.States.Any(state => state.Name == result.QuantityOutOfRange)
            ? $"Start {result.QuantityOutOfRange} within its 'initial' range, or widen that."
            : AfterObserverMiss() ?? AfterStrayPlant();

    private string? AfterObserverMiss()
    {
        if (result is not { QuantityOutOfRange: null, FirstObserverMiss: not null }) return null;
        return options.Noise is not null
            ? BrokenAssumption.DeclareNoise
            : "The observer takes each state that no input reaches to stay in its range, and each parameter to move "
                + "at its 'rate', to within its 'drift'. See that the scenario keeps to that.";
    }

    private string AfterStrayPlant() =>
        design.Spec.Plant.Disturbances.Any(disturbance => disturbance.Name == result.QuantityOutOfRange)
            ? $"Widen the range of {result.QuantityOutOfRange} to hold its path."
            : result.QuantityOutOfRange is null && design.Choice.UsesSmid
                ? "Raise smid.noise or lower smid.risk, so that SMID does not shrink its sets past the truth."
                : "Widen the unknowns' ranges to hold the truth.";

    private string AfterTrouble(double time, StepStatus status)
    {
        if (status.HasFlag(StepStatus.NotFinite))
            return "See that every expression has a value wherever the plant goes.";
        if (time == 0 && design.Spec.Backup is null && StartsOutside(status)) return AfterUnsafeStart;
        if (status.HasFlag(StepStatus.ParameterOutOfRange))
            return "Widen the ranges of the parameters and columns to hold their paths.";
        if (status.HasFlag(StepStatus.AssumptionBroken)) return Broken!.Remedy;
        if (status.HasFlag(StepStatus.Unproved)) return AfterUnprovedStep(time, status);
        if (status.HasFlag(StepStatus.IdentificationConflict))
            return "Raise smid.noise to the size of the real noise and model error.";
        if (design.Law is SecondEstimateDesign) return ForComparisonMethod;
        if (status.HasFlag(StepStatus.Infeasible)) return FromConditions("input_limits", "grip") ?? BrakeEarlier;
        return AfterFallBetweenSamples();
    }

    private bool StartsOutside(StepStatus status) => status.HasFlag(StepStatus.OutsideSafeSet)
        || (status.HasFlag(StepStatus.Unproved) && FirstUnprovedStep.Links.Any(link => link < 0));

    private string AfterUnprovedStep(double time, StepStatus status)
    {
        var state = FirstUnprovedStep.State;
        var where = $"{WhatWasUnproved()} at {Named(design.Spec.States.Select(each => each.Name), state)}. ";
        if (options.Noise is not null) return where + BrokenAssumption.DeclareNoise;
        if (design.Spec.Backup is not null)
        {
            var voided = time > 0 && JumpingQuantity() is { } moved
                ? $" The scenario also changes {moved} in a way that no 'rate' or 'drift' foretells, "
                    + $"and each such change voids the last plan. {GiveItARate}"
                : "";
            return where + BackupAdvice.AfterNoPlan(design, result, FirstUnprovedStep) + voided;
        }

        if (time == 0 && !status.HasFlag(StepStatus.Saturated))
        {
            return where + "A first step has only the ranges to go by, so every link must be at or above 0 "
                + "for all unknowns and sensor errors. Start further inside, or narrow the unknowns' ranges.";
        }

        if (JumpingQuantity() is { } name)
        {
            return where + $"The scenario changes {name} at each sample in a way that no 'rate' foretells, "
                + $"so the safe set can move over the plant. {GiveItARate}";
        }

        // What the build found of another barrier would put the blame on that one.
        var isOfOther = design.Guard?.Witness is { } witness && !IsUnproved(witness.Chain);
        var found = isOfOther ? FromConditions("slew") : FromConditions("slew", "for_all_time", "input_limits", "grip");
        if (OutsideItsRange(state) is { } stray)
        {
            return where + $"That is outside the range of {stray.Name}, {stray.Range.Describe()}, "
                + $"where the build checks nothing. Enforce that range, or widen it and run 'check'. {found}".TrimEnd();
        }

        return where + (found ?? (status.HasFlag(StepStatus.Saturated)
            ? BrakeEarlier
            : "The guard's enclosures were too wide there, or no input acts on a link that is near 0. "
                + "Sample faster, narrow the unknowns' ranges, or lower the barrier's alpha."));
    }

    private string WhatWasUnproved()
    {
        const int mostNamed = 3;
        var names = FirstUnprovedStep.UnprovedBarriers;
        var others = names.Count > mostNamed ? $" and {Whole(names.Count - mostNamed)} more" : "";
        return names.Count > 1 && names.Count == FirstUnprovedStep.Margins.Count
            ? "The guard could prove no barrier"
            : $"The guard could not prove {string.Join(", ", names.Take(mostNamed).Select(name => $"'{name}'"))}{others}";
    }

    private bool IsUnproved(Chain chain) =>
        FirstUnprovedStep.UnprovedBarriers.Intersect([chain.Margin.Name, .. chain.Barrier?.Table?.Members ?? []]).Any();

    private StateSpec? OutsideItsRange(IEnumerable<double> state) => design.Spec.States.Zip(state)
        .Where(each => !each.First.Enforce && !each.First.Range.Contains(each.Second))
        .Select(each => each.First).FirstOrDefault();

    /// <summary>A parameter or a column of a barrier that moves, although it has no rate and no drift.</summary>
    private string? JumpingQuantity()
    {
        var (spec, scenario) = (design.Spec, design.Spec.Scenario!);
        var inLinks = design.Chains.Select(chain => chain.LastLink).Concat(spec.Barriers.Select(each => each.Margin))
            .SelectMany(link => link.Symbols()).ToHashSet();
        var parameters = spec.Parameters.Zip(
            scenario.Parameters, (parameter, path) => (parameter.Symbol, parameter.Rate, parameter.Drift, Path: path));
        var columns = scenario.Tables.SelectMany(motion => motion.Table.Columns.Zip(
            motion.Columns, (column, path) => (column.Symbol, column.Rate, column.Drift, Path: path)));
        return parameters.Concat(columns)
            .Where(each => each.Rate is null && each.Drift == 0)
            .Where(each => inLinks.Contains(each.Symbol) && each.Path.Symbols().Any(IsTime))
            .Select(each => each.Symbol.Name).FirstOrDefault();

        static bool IsTime(Symbol symbol) => symbol.Role == SymbolRole.Time;
    }

    private string AfterUnwarnedCrossing()
    {
        if (result.Diverged)
            return "See that the dynamics are right, and that the sample time is short enough for the plant.";
        if (JumpingQuantity() is { } name)
        {
            return $"The scenario moves {name} between samples, while the controller takes it to stand still. "
                + GiveItARate;
        }

        if (options.Noise is not null) return BrokenAssumption.DeclareNoise;
        if (design.Law is SecondEstimateDesign) return ForComparisonMethod;
        return design.IsGuarded
            ? "The guard takes each parameter and column to move at its rate all through a sample. "
                + "See that their paths do."
            : AfterFallBetweenSamples();
    }

    private string AfterFallBetweenSamples()
    {
        if (options.Noise is not null) return BrokenAssumption.DeclareNoise;
        var remedies = design.Law is MracDesign law
            ? $"a larger delta or a shorter sample time{(design.Choice.UsesSmid ? "" : ", or SMID")}"
                + (law.Combine == Combination.Softmin ? "; and where two barriers meet, a lower softmin" : "")
            : "a lower controller.alpha or a shorter sample time";
        var fallen = result.OnlySoftMarginFell() ? "hbar" : "a link";
        var general = design.IsGuarded && result.OnlySoftMarginFell()
            ? $"The guard's proof rests on the links, not on hbar. To keep hbar above 0 as well, try {remedies}."
            : $"The constraint was met at each step before that, so {fallen} fell between samples or before the "
                + $"estimates caught up. Try {remedies}.{UseTheGuard}";
        return FromConditions("step_reach", "softmin_sampling", "learning", "grip") is { } found
            ? $"{found}\n{general}"
            : general;
    }

    /// <summary>The first of these that fails, or else the first with a note.</summary>
    private string? FromConditions(params string[] keys) => keys
        .SelectMany(key => design.Conditions.Where(condition => condition.Key == key))
        .Where(condition => condition.Verdict is Verdict.Fails or Verdict.Note)
        .OrderBy(condition => condition.Verdict != Verdict.Fails)
        .Select(condition => $"{condition.Finding} {condition.Advice}").FirstOrDefault();
}
