using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>What the charts need of a run, gathered sample by sample in bounded memory.</summary>
internal sealed class RunTrace
{
    /// <summary>Enough to zoom in on single samples of a usual run.</summary>
    public const int MostStretches = 4000;

    // About one for every two pixels of a chart.
    private const int MostSnapshots = 300;

    private readonly List<Action<Sample>> _recorders = [];
    private readonly List<Sample> _snapshots = [];
    private readonly long _stride;
    private readonly long _snapshotStride;
    private long _count;

    public RunTrace(ScenarioRun run)
    {
        var (info, samples) = (run.Info, Simulator.SampleCount(run.Controller, run.Scenario));
        (Run, _stride, _snapshotStride) =
            (run, Curve.Stride(samples, MostStretches), Curve.Stride(samples, MostSnapshots));
        States = OverTime(info.States.Count, (sample, i) => sample.State[i]);
        Paths = OverTime(run.Outputs.Count, (sample, i) => sample.Path[i]);
        Outputs = OverTime(run.Outputs.Count, (sample, i) => sample.Outputs[i]);
        Inputs = OverTime(info.Inputs.Count, (sample, i) => sample.Input[i]);
        Nominals = OverTime(info.Inputs.Count, (sample, i) => sample.Wish[i]);
        References = OverTime(info.Inputs.Count, (sample, i) => sample.Reference[i]);
        Disturbances = OverTime(run.Scenario.Disturbances.Count, (sample, i) => sample.Disturbances[i]);
        Margins = OverTime(info.Margins.Count, (sample, i) => sample.Margins[i]);
        LeastMargin = OverTime(sample => LeastMarginOf(sample, info));
        LeastLink = OverTime(sample => sample.Links.DefaultIfEmpty(double.PositiveInfinity).Min());
        SoftMargin = OverTime(sample => sample.SoftMargin);
        ErrorNorm = OverTime(sample => sample.ErrorNorm);
        Caution = OverTime(sample => sample.Caution);
        Estimates = TraceEstimates();
        Saturated = Shade("saturated", sample => sample.Status.HasFlag(StepStatus.Saturated), Palette.Saturated);
        InputsSaturated = [.. run.Scenario.InputLimits.Select(ShadeSaturation)];
        Backup = Shade("backup", sample => sample.Status.HasFlag(StepStatus.Backup), Palette.Backup);
        Observed = run.Loop.Unmeasured.Where(_ => run.Controller is IObservingController).ToDictionary(
            each => each.State,
            each => (OverTime(sample => sample.Observed[each.State].Low),
                OverTime(sample => sample.Observed[each.State].High)));
        Reserve = run.Controller is IBackupController ? OverTime(sample => sample.Reserve!.Value) : null;
        Unassured = info.IsGuarded
            ? Shade("unproved", sample => sample.Status.HasFlag(StepStatus.Unproved), Palette.Unassured)
            : Shade("no safe input", sample => sample.Status.HasFlag(StepStatus.Infeasible), Palette.Unassured);
        MainStates = Reports.MainStates.Of(run.Design.Spec, run.Scenario.TrackedStates);
        if (MainStates is [var across, var up]) Plane = TracePlane(across, up);
    }

    public ScenarioRun Run { get; }

    public IReadOnlyList<Curve> States { get; }

    public IReadOnlyList<Curve> Paths { get; }

    public IReadOnlyList<Curve> Outputs { get; }

    public IReadOnlyList<Curve> Inputs { get; }

    public IReadOnlyList<Curve> Nominals { get; }

    public IReadOnlyList<Curve> References { get; }

    public IReadOnlyList<Curve> Disturbances { get; }

    public IReadOnlyList<Curve> Margins { get; }

    public Curve LeastMargin { get; }

    public Curve LeastLink { get; }

    public Curve SoftMargin { get; }

    public Curve ErrorNorm { get; }

    public Curve Caution { get; }

    public IReadOnlyList<EstimateTrace> Estimates { get; }

    /// <summary>Where any input was at a limit.</summary>
    public Stretches Saturated { get; }

    public IReadOnlyList<Stretches> InputsSaturated { get; }

    /// <summary>Where the steps followed the backup.</summary>
    public Stretches Backup { get; }

    /// <summary>The observer's set, for each unmeasured state.</summary>
    public IReadOnlyDictionary<int, (Curve Low, Curve High)> Observed { get; }

    /// <summary>Null without a backup.</summary>
    public Curve? Reserve { get; }

    /// <summary>The time of the last sample.</summary>
    public double End { get; private set; }

    /// <summary>Where the controller could not vouch for its input.</summary>
    public Stretches Unassured { get; }

    /// <summary>The one or two states that show the run best.</summary>
    public IReadOnlyList<int> MainStates { get; }

    /// <summary>Null where one state shows the run.</summary>
    public PlaneTrace? Plane { get; }

    /// <summary>Whole samples, evenly spaced in time from the first.</summary>
    public IReadOnlyList<Sample> Snapshots => _snapshots;

    /// <summary>The sample with the least margin.</summary>
    public Sample? Closest { get; private set; }

    public static double LeastMarginOf(Sample sample, ControllerInfo info)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < info.MainMarginCount(); i++) least = Math.Min(least, sample.Margins[i]);
        return least;
    }

    public void Add(Sample sample)
    {
        if (_count++ % _snapshotStride == 0) _snapshots.Add(sample);
        if (Closest is null || LeastMarginOf(sample, Run.Info) < LeastMarginOf(Closest, Run.Info)) Closest = sample;
        End = sample.Time;
        foreach (var record in _recorders) record(sample);
    }

    /// <summary>Null where the state is not tracked.</summary>
    public Curve? PathOf(int state) => OutputOf(state) is >= 0 and var output ? Paths[output] : null;

    /// <summary>The position of a state among the tracked outputs, or −1.</summary>
    private int OutputOf(int state) => Run.Outputs.ToList().IndexOf(Run.Info.States[state]);

    private PlaneTrace TracePlane(int across, int up)
    {
        var (first, second) = (OutputOf(across), OutputOf(up));
        var tracked = first < 0 || second < 0
            ? null
            : Record(sample => sample.Path[first], sample => sample.Path[second]);
        return new(across, up, Record(sample => sample.State[across], sample => sample.State[up]), tracked);
    }

    private EstimateTrace[] TraceEstimates()
    {
        var info = Run.Info;
        var (theta, lambda) = (new double[info.Theta.Count], new double[info.Inputs.Count]);
        _recorders.Add(sample => Run.Scenario.MatchedParameters([.. sample.Unknowns], theta, lambda));
        var prefix = info.HasReferenceModel() ? "θ: " : "Estimate of ";
        return
        [
            .. info.Theta.Select((name, i) => Of(prefix + name, () => theta[i], sample => sample.Theta[i])),
            .. info.Inputs.Select((name, i) => Of($"λ: gain of {name}", () => lambda[i], sample => sample.Lambda[i])),
        ];

        EstimateTrace Of(string name, Func<double> truth, Func<Sample, Estimate> estimate) => new(
            name, OverTime(_ => truth()), OverTime(sample => estimate(sample).Value),
            OverTime(sample => estimate(sample).Low), OverTime(sample => estimate(sample).High));
    }

    private Stretches ShadeSaturation((double Low, double High) limits, int j) => Shade(
        "saturated", sample => sample.Input[j] <= limits.Low || sample.Input[j] >= limits.High, Palette.Saturated);

    private Stretches Shade(string label, Func<Sample, bool> holds, OxyColor color)
    {
        var stretches = new Stretches(label, holds, color, Run.Info.SampleTime, _stride);
        _recorders.Add(stretches.Add);
        return stretches;
    }

    private Curve[] OverTime(int count, Func<Sample, int, double> value) =>
        [.. Enumerable.Range(0, count).Select(i => OverTime(sample => value(sample, i)))];

    private Curve OverTime(Func<Sample, double> value) => Record(sample => sample.Time, value);

    private Curve Record(Func<Sample, double> x, Func<Sample, double> y)
    {
        var curve = new Curve(_stride);
        _recorders.Add(sample => curve.Add(x(sample), y(sample)));
        return curve;
    }
}

internal sealed record EstimateTrace(string Name, Curve Truth, Curve Value, Curve Low, Curve High);

/// <param name="Across">The index of a state, as <paramref name="Up"/> is.</param>
/// <param name="Tracked">Where the plant should have gone. Null unless both states are tracked.</param>
internal sealed record PlaneTrace(int Across, int Up, Curve Path, Curve? Tracked);
