using SafeCodegen.Cli.Output;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>What the charts need of a run, gathered sample by sample in bounded memory.</summary>
internal sealed class RunTrace
{
    // About one for every two pixels of a chart.
    private const int Stretches = 300;

    private readonly List<Action<Sample>> _recorders = [];
    private readonly List<Sample> _snapshots = [];
    private readonly long _stride;
    private long _count;

    public RunTrace(ISafeController controller, IScenario scenario, IReadOnlyList<double>? truth = null)
    {
        var info = controller.Info;
        (Controller, Scenario) = (controller, scenario);
        _stride = (Simulator.SampleCount(controller, scenario) + Stretches - 1) / Stretches;
        States = OverTime(info.States.Count, (sample, i) => sample.State[i]);
        Paths = OverTime(scenario.TrackedStates.Count, (sample, i) => sample.Path[i]);
        Inputs = OverTime(info.Inputs.Count, (sample, i) => sample.Input[i]);
        Wishes = OverTime(info.Inputs.Count, (sample, i) => sample.Wish[i]);
        References = OverTime(info.Inputs.Count, (sample, i) => sample.Reference[i]);
        Margins = OverTime(info.Margins.Count, (sample, i) => sample.Margins[i]);
        LeastMargin = OverTime(Least);
        SoftMargin = OverTime(sample => sample.SoftMargin);
        ErrorNorm = OverTime(sample => sample.ErrorNorm);
        Caution = OverTime(sample => sample.Caution);

        var (theta, lambda) = (new double[info.Theta.Count], new double[info.Inputs.Count]);
        scenario.MatchedParameters([.. truth ?? scenario.Unknowns.Select(unknown => unknown.Truth)], theta, lambda);
        Estimates =
        [
            .. info.Theta.Select((name, i) => Estimate($"θ: {name}", theta[i], sample => sample.Theta[i])),
            .. info.Inputs.Select((name, i) => Estimate($"λ: gain of {name}", lambda[i], sample => sample.Lambda[i])),
        ];

        if (PlaneOf(controller, scenario) is not [var across, var up, ..]) return;
        var (x, y) = (scenario.TrackedStates[across], scenario.TrackedStates[up]);
        Plane = new(x, y, Record(sample => sample.State[x], sample => sample.State[y]), Record(sample => sample.Path[across], sample => sample.Path[up]));
    }

    public ISafeController Controller { get; }

    public IScenario Scenario { get; }

    public IReadOnlyList<Curve> States { get; }

    public IReadOnlyList<Curve> Paths { get; }

    public IReadOnlyList<Curve> Inputs { get; }

    public IReadOnlyList<Curve> Wishes { get; }

    public IReadOnlyList<Curve> References { get; }

    public IReadOnlyList<Curve> Margins { get; }

    public Curve LeastMargin { get; }

    public Curve SoftMargin { get; }

    public Curve ErrorNorm { get; }

    public Curve Caution { get; }

    public IReadOnlyList<EstimateTrace> Estimates { get; }

    /// <summary>Null where fewer than two states are tracked.</summary>
    public PlaneTrace? Plane { get; }

    /// <summary>Whole samples, evenly spaced in time from the first.</summary>
    public IReadOnlyList<Sample> Snapshots => _snapshots;

    /// <summary>The sample with the least margin.</summary>
    public Sample? Closest { get; private set; }

    public void Add(Sample sample)
    {
        if (_count++ % _stride == 0) _snapshots.Add(sample);
        if (Closest is null || Least(sample) < Least(Closest)) Closest = sample;
        foreach (var record in _recorders) record(sample);
    }

    /// <summary>Positions among the tracked states, those on which a barrier depends first.</summary>
    private static int[] PlaneOf(ISafeController controller, IScenario scenario)
    {
        return [.. Enumerable.Range(0, scenario.TrackedStates.Count).OrderBy(i => Barriers(scenario.TrackedStates[i]).SequenceEqual(Barriers(moved: null)))];

        double[] Barriers(int? moved)
        {
            var margins = new double[controller.Info.Margins.Count];
            double[] state = [.. scenario.Start];
            if (moved is { } i) state[i] += (scenario.StateRanges[i].High - scenario.StateRanges[i].Low) / 97;
            controller.MarginsAt(state, margins);
            return margins[..controller.Info.BarrierCount];
        }
    }

    private double Least(Sample sample) =>
        sample.Margins.Take(Controller.Info.BarrierCount is > 0 and var barriers ? barriers : int.MaxValue).DefaultIfEmpty(double.PositiveInfinity).Min();

    private EstimateTrace Estimate(string name, double truth, Func<Sample, Estimate> estimate) =>
        new(name, truth, OverTime(sample => estimate(sample).Value), OverTime(sample => estimate(sample).Low), OverTime(sample => estimate(sample).High));

    private Curve[] OverTime(int count, Func<Sample, int, double> value) => [.. Enumerable.Range(0, count).Select(i => OverTime(sample => value(sample, i)))];

    private Curve OverTime(Func<Sample, double> value) => Record(sample => sample.Time, value);

    private Curve Record(Func<Sample, double> x, Func<Sample, double> y)
    {
        var curve = new Curve(_stride);
        _recorders.Add(sample => curve.Add(x(sample), y(sample)));
        return curve;
    }
}

internal sealed record EstimateTrace(string Name, double Truth, Curve Value, Curve Low, Curve High);

/// <param name="Across">The index of a state, as <paramref name="Up"/> is.</param>
internal sealed record PlaneTrace(int Across, int Up, Curve Path, Curve Wished);

internal sealed record TracedRun(RunSummary Summary, RunTrace Trace)
{
    /// <summary>For a legend, where the title already tells whether SMID is on.</summary>
    public string Label => RunSummary.MethodName(Summary.Info.Method, smid: false);

    public OxyPlot.OxyColor Color => Palette.OfMethod(Summary.Info.Method);
}
