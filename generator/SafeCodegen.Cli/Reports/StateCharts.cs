using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Reports;

/// <summary>Where the plant went, over the unsafe region as the generated barriers themselves give it.</summary>
/// <param name="runs">The runs to draw.</param>
/// <param name="inView">The runs that the axes must hold, so that charts side by side have one scale.</param>
internal sealed class StateCharts(IReadOnlyList<TracedRun> runs, IReadOnlyList<TracedRun> inView)
{
    private const int GridLines = 160;

    // The region is a slice of the state space, taken through this run.
    private readonly TracedRun _lead = runs.FirstOrDefault(run => run.Summary.Info.Method != "ideal") ?? runs[0];

    /// <summary>The paths in the plane of the tracked states, or the one tracked state against time.</summary>
    public Chart Tracked(string name, string title) =>
        _lead.Trace.Plane is { } plane ? InPlane(name, title, plane) : OverTime(name, title, _lead.Trace.Scenario.TrackedStates is [var state] ? state : 0);

    public Chart OverTime(string name, string title, int state)
    {
        var (summary, trace) = _lead;
        var wished = trace.Paths.Where((_, i) => trace.Scenario.TrackedStates[i] == state).ToList();
        var (low, high) = View(inView.Select(run => run.Trace.States[state]).Concat(wished), point => point.Y, state, room: 0.12);

        // The last snapshot also stands for the stretch that follows it.
        var moments = trace.Snapshots.Append(trace.Snapshots[^1] with { Time = summary.Result.Steps * summary.Info.SampleTime }).ToList();
        var region = Outline.OfNegative([.. moments.Select(moment => moment.Time)], Grid(low, high), i => Margin(moments[i].Time, [.. moments[i].State], state));
        var plot = Plot.OverTime(title, summary.Info.States[state], trace.Scenario.Duration).Up(low, high).Region("unsafe", region);
        wished.ForEach(path => plot.Line("wished", path.Points, Palette.Muted, LineStyle.Dash));
        foreach (var run in runs) plot.Line(run.Label, run.Trace.States[state].Points, run.Color);
        return plot.ToChart(name, region.Count == 0 ? null : $"Grey is unsafe at each time, with the other states as they were under {summary.Method}.");
    }

    private Chart InPlane(string name, string title, PlaneTrace plane)
    {
        var (summary, closest) = (_lead.Summary, _lead.Trace.Closest!);
        var plot = new Plot(title, summary.Info.States[plane.Across], summary.Info.States[plane.Up], isTall: true);
        plot.Line("wished", plane.Wished.Points, Palette.Muted, LineStyle.Dash).Dot(null, plane.Wished.Points[^1], Palette.Muted, MarkerType.Diamond);
        foreach (var run in runs)
        {
            var path = run.Trace.Plane!.Path.Points;
            plot.Line(run.Label, path, run.Color, thickness: 2).Dot(null, path[^1], run.Color, MarkerType.Circle);
        }

        if (runs.Count == 1) plot.Dot("closest", new(closest.State[plane.Across], closest.State[plane.Up]), Palette.Vermilion, MarkerType.Triangle);

        var curves = inView.Select(run => run.Trace.Plane!.Path).Append(plane.Wished).ToList();
        var (across, up) = SameScale(View(curves, point => point.X, plane.Across, room: 0.2), View(curves, point => point.Y, plane.Up, room: 0.25), plot.Shape);
        var (region, atStart) = (RegionAt(closest.Time), RegionAt(0));
        var moves = !region.SelectMany(loop => loop).SequenceEqual(atStart.SelectMany(loop => loop));
        plot.Across(across.Low, across.High).Up(up.Low, up.High).Region(moves ? $"unsafe at {Figures.Short(closest.Time)} s" : "unsafe", region);
        if (moves) plot.Line("at 0 s", atStart.SelectMany(loop => loop.Append(DataPoint.Undefined)), Palette.Muted, LineStyle.Dot, 1);
        return plot.ToChart(name, string.Concat(
            $"Dots mark where paths end. Grey is unsafe with the other states as they were at {Figures.Short(closest.Time)} s, when {summary.Method} came closest.",
            moves ? " The region moves, so a path may safely cross it at another time." : ""));

        List<List<DataPoint>> RegionAt(double time)
        {
            var xs = Grid(across.Low, across.High);
            return Outline.OfNegative(xs, Grid(up.Low, up.High), i => Margin(time, [.. closest.State.Select((value, k) => k == plane.Across ? xs[i] : value)], plane.Up));
        }
    }

    /// <summary>The least of all margins at a time, as a function of one state.</summary>
    private Func<double, double> Margin(double time, double[] state, int varied)
    {
        var trace = _lead.Trace;
        trace.Scenario.Move(time, trace.Controller);
        var margins = new double[trace.Controller.Info.Margins.Count];
        return value =>
        {
            state[varied] = value;
            trace.Controller.MarginsAt(state, margins);
            return margins.Aggregate(double.PositiveInfinity, Math.Min);
        };
    }

    /// <summary>Holds the curves with room around them. One that runs far past the state's range is cut off, or it would hide the rest.</summary>
    private ValueRange View(IEnumerable<Curve> curves, Func<DataPoint, double> coordinate, int state, double room)
    {
        var range = _lead.Trace.Scenario.StateRanges[state];
        var width = range.High - range.Low;
        var values = curves.SelectMany(curve => curve.Points).Where(point => point.IsDefined())
            .Select(point => Math.Clamp(coordinate(point), range.Low - width, range.High + width)).DefaultIfEmpty(range.Low).ToList();
        var border = Math.Max(room * (values.Max() - values.Min()), 1e-3 * width);
        return new(values.Min() - border, values.Max() + border);
    }

    /// <summary>Widens one view so that a circle is drawn round, unless the two are so unlike that they cannot share a unit.</summary>
    private static (ValueRange Across, ValueRange Up) SameScale(ValueRange across, ValueRange up, double shape)
    {
        var excess = across.Width / up.Width / shape;
        return excess is < 1.0 / 50 or > 50 ? (across, up) : (Widen(across, 1 / excess), Widen(up, excess));

        static ValueRange Widen(ValueRange view, double factor)
        {
            var added = view.Width * Math.Max(0, factor - 1) / 2;
            return new(view.Low - added, view.High + added);
        }
    }

    private static double[] Grid(double low, double high) => [.. Enumerable.Range(0, GridLines + 1).Select(i => double.Lerp(low, high, (double)i / GridLines))];
}
