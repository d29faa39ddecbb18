using OxyPlot;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Reports;

/// <summary>Where the plant went, over the unsafe region as the generated barriers themselves give it.</summary>
internal static class StateCharts
{
    private const int GridLines = 160;

    /// <summary>The paths in the plane of the tracked states, or the tracked state against time.</summary>
    /// <param name="runs">The first that is not the ideal controller's gives the states and the time that the region is drawn for.</param>
    public static Chart Tracked(string name, string title, IReadOnlyList<TracedRun> runs) =>
        runs[0].Trace.Plane is null ? OverTime(name, title, runs, runs[0].Trace.Scenario.TrackedStates is [var state] ? state : 0) : InPlane(name, title, runs);

    public static Chart OverTime(string name, string title, IReadOnlyList<TracedRun> runs, int state)
    {
        var (summary, trace) = Lead(runs);
        var wished = trace.Paths.Where((_, i) => trace.Scenario.TrackedStates[i] == state).ToList();
        var (low, high) = View(runs.Select(run => run.Trace.States[state]).Concat(wished), point => point.Y, trace.Scenario.StateRanges[state]);

        // The last snapshot also stands for the stretch that follows it.
        var moments = trace.Snapshots.Append(trace.Snapshots[^1] with { Time = summary.Result.Steps * summary.Info.SampleTime }).ToList();
        var region = Outline.OfNegative([.. moments.Select(moment => moment.Time)], Grid(low, high), i => Margin(trace, moments[i].Time, [.. moments[i].State], state));
        var plot = Plot.OverTime(title, summary.Info.States[state], trace.Scenario.Duration).Up(low, high).Region("unsafe", region);
        wished.ForEach(path => plot.Line("wished", path.Points, Palette.Muted, LineStyle.Dash));
        foreach (var run in runs) plot.Line(run.Summary.Method, run.Trace.States[state].Points, Palette.OfMethod(run.Summary.Info.Method));
        return plot.ToChart(name, region.Count == 0 ? null : $"Grey is unsafe at each time, with the other states as they were under {summary.Method}.");
    }

    private static Chart InPlane(string name, string title, IReadOnlyList<TracedRun> runs)
    {
        var (summary, trace) = Lead(runs);
        var (plane, closest) = (trace.Plane!, trace.Closest!);
        var curves = runs.Select(run => run.Trace.Plane!.Path).Append(plane.Wished).ToList();
        var (across, up) = SameScale(
            View(curves, point => point.X, trace.Scenario.StateRanges[plane.Across]), View(curves, point => point.Y, trace.Scenario.StateRanges[plane.Up]));
        var (region, atStart) = (RegionAt(closest.Time), RegionAt(0));
        var moves = !region.SelectMany(loop => loop).SequenceEqual(atStart.SelectMany(loop => loop));

        var plot = new Plot(title, summary.Info.States[plane.Across], summary.Info.States[plane.Up], Plot.PlaneHeight).Across(across.Low, across.High).Up(up.Low, up.High);
        plot.Region(moves ? $"unsafe at {Figures.Short(closest.Time)} s" : "unsafe", region);
        if (moves) plot.Line("at 0 s", atStart.SelectMany(loop => loop.Append(DataPoint.Undefined)), Palette.Muted, LineStyle.Dot, 1);
        plot.Line("wished", plane.Wished.Points, Palette.Muted, LineStyle.Dash).Dot(null, plane.Wished.Points[^1], Palette.Muted, MarkerType.Diamond);
        foreach (var run in runs)
        {
            var (path, color) = (run.Trace.Plane!.Path.Points, Palette.OfMethod(run.Summary.Info.Method));
            plot.Line(run.Summary.Method, path, color, thickness: 2).Dot(null, path[^1], color, MarkerType.Circle);
        }

        if (runs.Count == 1) plot.Dot("closest", new(closest.State[plane.Across], closest.State[plane.Up]), Palette.Vermilion, MarkerType.Triangle);
        return plot.ToChart(
            name, $"Dots mark where paths end. Grey is unsafe with the other states as they were at {Figures.Short(closest.Time)} s, when {summary.Method} came closest.");

        List<List<DataPoint>> RegionAt(double time)
        {
            var xs = Grid(across.Low, across.High);
            return Outline.OfNegative(xs, Grid(up.Low, up.High), i => Margin(trace, time, [.. closest.State.Select((value, k) => k == plane.Across ? xs[i] : value)], plane.Up));
        }
    }

    private static TracedRun Lead(IReadOnlyList<TracedRun> runs) => runs.FirstOrDefault(run => run.Summary.Info.Method != "ideal") ?? runs[0];

    /// <summary>The least of all margins at a time, as a function of one state.</summary>
    private static Func<double, double> Margin(RunTrace trace, double time, double[] state, int varied)
    {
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
    private static (double Low, double High) View(IEnumerable<Curve> curves, Func<DataPoint, double> coordinate, (double Low, double High) range)
    {
        var width = range.High - range.Low;
        var values = curves.SelectMany(curve => curve.Points).Where(point => point.IsDefined())
            .Select(point => Math.Clamp(coordinate(point), range.Low - width, range.High + width)).DefaultIfEmpty(range.Low).ToList();
        var room = Math.Max(0.12 * (values.Max() - values.Min()), 1e-3 * width);
        return (values.Min() - room, values.Max() + room);
    }

    /// <summary>Widens one view so that a circle is drawn round, unless the two are so unlike that they cannot share a unit.</summary>
    private static ((double Low, double High) Across, (double Low, double High) Up) SameScale((double Low, double High) across, (double Low, double High) up)
    {
        var shape = (Plot.Width - Plot.Margins.Left - Plot.Margins.Right) / (Plot.PlaneHeight - Plot.Margins.Top - Plot.Margins.Bottom);
        var excess = (across.High - across.Low) / (up.High - up.Low) / shape;
        return excess is < 1.0 / 20 or > 20 ? (across, up) : (Widen(across, 1 / excess), Widen(up, excess));

        static (double, double) Widen((double Low, double High) view, double factor)
        {
            var added = (view.High - view.Low) * Math.Max(0, factor - 1) / 2;
            return (view.Low - added, view.High + added);
        }
    }

    private static double[] Grid(double low, double high) => [.. Enumerable.Range(0, GridLines + 1).Select(i => double.Lerp(low, high, (double)i / GridLines))];
}
