using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>
/// Simulates a backup law from across the ranges, on true plants and past its horizon. A plan says nothing beyond the
/// horizon, so by then the law should have stopped the plant from nearing any barrier, by resting or by circling.
/// </summary>
public sealed class LawAdvice
{
    private const int MostRuns = 40, FewestRuns = 6, DrawsPerRun = 20;
    private const double Work = 15_000_000;

    /// <summary>
    /// In horizons: the length of a run, and the time after which a law that still loses ground never settles.
    /// </summary>
    private const double RunLength = 6, Late = 4;

    /// <summary>A further loss counts from these shares of the whole loss, and of the margin's largest value.</summary>
    private const double OfLoss = 0.1, OfHeight = 0.005;

    private readonly SetDesign _sets;
    private readonly LawSimulator _simulator;
    private readonly Sampler _sampler = new();

    /// <param name="sets">Of a spec with a backup.</param>
    public LawAdvice(SetDesign sets) => (_sets, _simulator) = (sets, new(sets));

    private Spec Spec => _sets.Spec;

    private double Horizon => Spec.Backup!.Horizon.Value;

    /// <summary>
    /// The margin that the law lets the middle plant cross within the horizon. Null where it crosses none.
    /// </summary>
    public string? CrossedFrom(double[] start) => CrossedFrom(start, _simulator.Middle());

    /// <summary>Whether the horizon is long enough, whether the law settles, and whether it drifts.</summary>
    public IEnumerable<Condition> Conditions()
    {
        var count = (int)Math.Max(FewestRuns, Math.Min(MostRuns, Work / (_simulator.Cost * RunLength * Horizon)));
        var box = Domain.StateBox(Spec);
        var starts = Enumerable.Range(0, count * DrawsPerRun)
            .Select(_ => (State: _sampler.Inside(box), Plant: Corner()))
            .Where(start => CrossedFrom(start.State, start.Plant) is null).Take(count).ToList();
        if (starts.Count == 0) yield break;

        var atStarts = starts.ConvertAll(start => _simulator.MarginsAt(start.State));
        double[] heights = [.. _simulator.Names.Select((_, i) =>
            atStarts.Select(margins => margins[i]).Where(Doubles.IsFinite).DefaultIfEmpty().Max())];
        var losses = starts.SelectMany(start => LateLosses(start.State, start.Plant, heights)).ToList();
        var endless = losses.Where(loss => loss.IsEndless).OrderByDescending(loss => loss.Share).FirstOrDefault();
        yield return Condition("law_settles", "the law settles", endless is null,
            endless is null
                ? Say($"In {starts.Count} runs with no disturbance, ")
                    + "the law stopped the plant from nearing every barrier."
                : Say($"From {endless.Start}, the law still lets '{endless.Margin}' fall ")
                    + Say($"after {Late} horizons, with no disturbance."),
            "A plan then only puts the crossing off, and steps end up Unproved. "
            + "Write a law that brings the plant to rest, or into a circle, in every direction that a barrier limits.");
        if (endless is not null) yield break;

        var slowest = losses.OrderByDescending(loss => loss.Duration).FirstOrDefault();
        yield return Condition("horizon", "the horizon is long enough", slowest is null,
            slowest is null
                ? Say($"In {starts.Count} runs, the plant got hardly nearer to any barrier after the horizon.")
                : Say($"From {slowest.Start}, '{slowest.Margin}' goes on falling ")
                    + Say($"for about {Digits.Up(slowest.Duration, 2)} s, ")
                    + Say($"and the horizon is {Horizon} s."),
            "A plan can then end where the law comes too late. "
            + Say($"Give 'horizon: {Digits.Up(1.2 * (slowest?.Duration ?? 0), 2)}', ")
            + "or a law that brakes harder.");
        if (Spec.Plant.Disturbances.Count > 0) yield return Drift(starts, heights);
    }

    /// <summary>
    /// What spreads the plant's motion most under the law, from these states, in words. Null where nothing does.
    /// </summary>
    public string? LargestUncertainty(IReadOnlyList<double[]> starts)
    {
        var middle = _simulator.Middle();
        return Uncertainties(middle)
            .Select(each => (each.Name, Spread: starts.Sum(start => Spread(start, each.Low, each.High))))
            .Where(each => each.Spread > 0).OrderByDescending(each => each.Spread).FirstOrDefault().Name;
    }

    private static Condition Condition(string key, string title, bool holds, string finding, string advice) =>
        new(key, title, ConditionList.HoldsIf(holds, Verdict.Note), Basis.Searched, finding, holds ? null : advice)
        {
            NeedsAttention = true,
        };

    private static double[] With(double[] values, int index, double value) =>
        [.. values.Select((old, i) => i == index ? value : old)];

    private string? CrossedFrom(double[] start, TrialPlant plant) => _simulator.Run(start, plant, Horizon)
        .Select(state => Array.FindIndex(_simulator.MarginsAt(state), margin => margin < 0))
        .Where(crossed => crossed >= 0).Select(crossed => _simulator.Names[crossed]).FirstOrDefault();

    /// <summary>The observer learns the unknowns, so the law is taken to know them.</summary>
    private TrialPlant Corner()
    {
        double[] unknowns =
            [.. Spec.Plant.Unknowns.Select(unknown => _sampler.Next() < 0.5 ? unknown.Range.Low : unknown.Range.High)];
        return _simulator.Middle() with { Unknowns = unknowns, Believed = unknowns };
    }

    private Condition Drift(List<(double[] State, TrialPlant Plant)> starts, double[] heights)
    {
        var disturbances = Spec.Plant.Disturbances;
        var drifts = starts.Take(Math.Max(FewestRuns, 2 * disturbances.Count)).SelectMany((start, run) =>
        {
            var disturbance = disturbances[run / 2 % disturbances.Count];
            var end = run % 2 == 0 ? disturbance.Range.Low : disturbance.Range.High;
            var plant = start.Plant with
            {
                Disturbances =
                With(start.Plant.Disturbances, disturbance.Symbol.Index, end)
            };
            return LateLosses(start.State, plant, heights).Where(loss => loss.IsEndless)
                .Select(loss => (disturbance.Name, Loss: loss));
        });
        var (name, worst) = drifts.OrderByDescending(drift => drift.Loss.Share).FirstOrDefault();
        var condition = Condition("law_drift", "the law does not drift", worst is null,
            worst is null
                ? "No steady disturbance was seen to carry the plant towards a barrier."
                : Say($"With '{name}' at an end of its range, '{worst.Margin}' falls ")
                    + Say($"by about {Digits.Nearest(worst.LateRate, 2)} a second for ever."),
            "Each new plan pushes back, so this matters only while no plan can be made. "
            + "To stop it, let the law steer back from the barrier.");
        return condition with { NeedsAttention = false };
    }

    /// <summary>The margins that fall notably further after the horizon.</summary>
    private IEnumerable<Loss> LateLosses(double[] start, TrialPlant plant, double[] heights)
    {
        var path = _simulator.Run(start, plant, RunLength * Horizon).Select(_simulator.MarginsAt).ToList();
        for (var i = 0; i < heights.Length; i++)
        {
            var least = double.PositiveInfinity;
            var lows = path.ConvertAll(margins => least = Math.Min(least, margins[i]));
            var (atHorizon, late) =
                (lows[(int)((lows.Count - 1) / RunLength)], lows[(int)((lows.Count - 1) * Late / RunLength)]);

            // A law that runs away loses without bound.
            var whole = Math.Min(lows[0] - least, double.MaxValue);
            var notable = Math.Max(OfLoss * whole, OfHeight * heights[i]);
            if (!lows[0].IsFinite() || !(atHorizon - least > notable)) continue;

            // A speed that dies away lowers the margin on its other side, and ends far from that boundary.
            if (!_simulator.Slides[i] && least > atHorizon / 2) continue;
            var place = string.Join(", ",
                Spec.States.Select((state, k) => Say($"{state.Name} = {Digits.Nearest(start[k], 2)}")));
            yield return new(_simulator.Names[i], place, (atHorizon - least) / heights[i],
                lows.FindIndex(low => !(low - least > notable / 2)) * _simulator.Step,
                !(late - least <= OfLoss * whole), (late - least) / ((RunLength - Late) * Horizon));
        }
    }

    private IEnumerable<(string Name, TrialPlant Low, TrialPlant High)> Uncertainties(TrialPlant middle)
    {
        foreach (var (symbol, range) in Spec.Plant.Unknowns.Select(unknown => (unknown.Symbol, unknown.Range)))
        {
            yield return Ends($"the unknown '{symbol.Name}'", range, end =>
                middle with { Unknowns = With(middle.Unknowns, symbol.Index, end) });
        }

        foreach (var (symbol, range) in Spec.Plant.Disturbances.Select(each => (each.Symbol, each.Range)))
        {
            yield return Ends($"the disturbance '{symbol.Name}'", range,
                end => middle with { Disturbances = With(middle.Disturbances, symbol.Index, end) });
        }

        foreach (var state in Spec.States)
        {
            var error = state.IsMeasured ? state.Error?.Value ?? 0 : state.Initial.Width / 2;
            yield return Ends(
                state.IsMeasured ? $"the error of '{state.Name}'" : $"the initial range of '{state.Name}'",
                new(-error, error), end => middle with { Bias = With(middle.Bias, state.Symbol.Index, end) });
        }

        yield return Ends("the range of the delay", Spec.Timing.Delay, end => middle with { Delay = end });

        static (string, TrialPlant, TrialPlant) Ends(string name, ValueRange range, Func<double, TrialPlant> at) =>
            (name, at(range.Low), at(range.High));
    }

    /// <summary>The furthest that two plants with one first measurement come apart, as a share of a range.</summary>
    private double Spread(double[] measured, TrialPlant one, TrialPlant other) => From(measured, one)
        .Zip(From(measured, other), (a, b) =>
            Spec.States.Select((state, i) => Math.Abs(a[i] - b[i]) / state.Range.Width).Max())
        .Max();

    private IEnumerable<double[]> From(double[] measured, TrialPlant plant) =>
        _simulator.Run([.. measured.Zip(plant.Bias, (value, bias) => value - bias)], plant, Horizon);

    /// <param name="Share">What is lost after the horizon, of the margin's largest value.</param>
    /// <param name="Duration">Until nearly all is lost.</param>
    private sealed record Loss(string Margin, string Start, double Share, double Duration, bool IsEndless,
        double LateRate);
}
