using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>Where the plant went, over the unsafe region as the generated barriers themselves give it.</summary>
/// <param name="runs">The runs to draw.</param>
/// <param name="inView">The runs that the axes must hold, so that charts side by side have one scale.</param>
internal sealed class StateCharts(IReadOnlyList<TracedRun> runs, IReadOnlyList<TracedRun> inView)
{
    private const int GridLines = 160;

    // Left round the curves, as shares of their extent, so that the unsafe region beside them shows.
    private const double BorderOverTime = 0.12, BorderInPlane = 0.2, BorderOfFence = 0.06;

    // A view is at least this share of the state's range.
    private const double NarrowestView = 2e-3;

    // Two states whose views differ by more than this factor cannot share a unit.
    private const double MostUnlikeViews = 50;

    // The region is a slice of the state space, taken through this run.
    private readonly TracedRun _lead = runs.FirstOrDefault(run => !run.Summary.Info.IsIdeal()) ?? runs[0];

    private UnsafeRegion Unsafe => new(_lead.Trace.Run);

    /// <summary>The paths in the plane of the two main states, or the one main state against time.</summary>
    public Chart Main(string name, string title) =>
        _lead.Trace.Plane is { } plane ? InPlane(name, title, plane) : OverTime(name, title, _lead.Trace.MainStates[0]);

    public Chart OverTime(string name, string title, int state)
    {
        var (summary, trace) = _lead;
        var chart = _lead.OverTime(name, title, summary.Info.States[state]);
        var path = trace.PathOf(state);
        foreach (var run in runs) chart.Line(run.Label, run.Trace.States[state], run.Color);
        if (path is not null) chart.Dashed("path", path, Palette.Nominal);
        var curves = inView.Select(run => run.Trace.States[state]).Append(path).OfType<Curve>();
        chart.UpView = View(curves, point => point.Y, state, BorderOverTime);

        // The last snapshot also stands for the stretch that follows it.
        var moments = trace.Snapshots
            .Append(trace.Snapshots[^1] with { Time = trace.End + summary.Info.SampleTime }).ToList();
        var region = Outline.OfNegative(
            [.. moments.Select(moment => moment.Time)], Grid(chart.UpView),
            i => Unsafe.MarginAlong(moments[i], [.. moments[i].State], state));
        if (region.Count > 0)
            chart.Caption = $"Grey is unsafe at each time, with the other states as they were under {summary.Method}.";
        return chart.Region("unsafe", region);
    }

    private static double[] Grid(Extent view) =>
        [.. Enumerable.Range(0, GridLines + 1).Select(i => double.Lerp(view.Low, view.High, (double)i / GridLines))];

    /// <summary>Widens one view so that a circle is drawn round.</summary>
    private static (Extent Across, Extent Up) SameScale(Extent across, Extent up, bool isMap)
    {
        var excess = across.Width / up.Width / Chart.PlaneShape;
        return !isMap && excess is < 1 / MostUnlikeViews or > MostUnlikeViews ? (across, up)
            : excess > 1 ? (across, up.Widened((excess - 1) / 2))
            : (across.Widened(((1 / excess) - 1) / 2), up);
    }

    private bool IsMap(PlaneTrace plane)
    {
        var spec = _lead.Trace.Run.Design.Spec;
        var (across, up) = (spec.States[plane.Across], spec.States[plane.Up]);
        return MainStates.AreCoordinates(spec, across, up)
            && across.Range.Width / up.Range.Width is >= 1 / MostUnlikeViews and <= MostUnlikeViews;
    }

    private Chart InPlane(string name, string title, PlaneTrace plane)
    {
        var (summary, start, closest) = (_lead.Summary, _lead.Trace.Snapshots[0], _lead.Trace.Closest!);
        var chart =
            new Chart(name, title, summary.Info.States[plane.Across], summary.Info.States[plane.Up]) { IsPlane = true };
        foreach (var run in runs)
        {
            var path = run.Trace.Plane!.Path.Points;
            chart.Add(new(run.Label, Mark.Line, run.Color, path) { Thickness = 2 })
                .Dot(null, path[^1].X, path[^1].Y, run.Color);
        }

        if (plane.Tracked is { Points: [.., var goal] } tracked)
            chart.Dashed("path", tracked, Palette.Nominal).Dot(null, goal.X, goal.Y, Palette.Nominal);
        if (runs.Count == 1) chart.Dot("closest", closest.State[plane.Across], closest.State[plane.Up], Palette.Limit);

        var curves = inView.Select(run => run.Trace.Plane!.Path).Append(plane.Tracked).OfType<Curve>().ToList();
        var plans = new PlanSketch(runs.Count == 1 ? _lead.Trace.Snapshots : [], plane);
        curves.Add(plans.Corners);
        var (across, up) =
            (View(curves, point => point.X, plane.Across, 0), View(curves, point => point.Y, plane.Up, 0));
        var pathSize = Math.Max(across.Width, up.Width);
        (chart.AcrossView, chart.UpView) = SameScale(Framed(across, plane.Across), Framed(up, plane.Up), IsMap(plane));

        var slice = Unsafe.Unexcused(closest, _lead.Trace.Snapshots);
        var (region, atStart) = (RegionAt(closest), RegionAt(start));
        var moves = !region.SelectMany(loop => loop).SequenceEqual(atStart.SelectMany(loop => loop));
        chart.Region(moves ? $"unsafe at {Figures.Short(closest.Time)} s" : "unsafe", region);
        if (moves) chart.Add(new("at 0 s", Mark.Outline, Palette.Muted, Chart.Joined(atStart)) { Thickness = 0.7 });
        chart.Caption = "Dots mark where paths end. Grey is unsafe with the other states as they were at "
            + $"{Figures.Short(closest.Time)} s, when {summary.Method} came closest."
            + (slice.SequenceEqual(closest.State) ? "" : " It is drawn as where 'unless' does not hold.")
            + (moves ? " The region moves, so a path may safely cross it at another time." : "");
        plans.AddTo(chart);
        return chart;

        Extent Framed(Extent view, int state) =>
            Unsafe.WithFence(view, start, state, pathSize).Widened(BorderOfFence).With(view.Widened(BorderInPlane));

        List<List<DataPoint>> RegionAt(Sample moment)
        {
            var xs = Grid(chart.AcrossView);
            return Outline.OfNegative(xs, Grid(chart.UpView), i => Unsafe.MarginAlong(
                moment, [.. slice.Select((value, k) => k == plane.Across ? xs[i] : value)], plane.Up));
        }
    }

    /// <summary>Holds the whole of every curve, with a border.</summary>
    private Extent View(IEnumerable<Curve> curves, Func<DataPoint, double> coordinate, int state, double border)
    {
        var range = _lead.Trace.Run.Scenario.StateRanges[state];
        var extent =
            Extent.Of(curves.SelectMany(curve => curve.Points).Where(point => point.IsDefined()).Select(coordinate));
        var least = NarrowestView * (range.High - range.Low) / 2;
        return extent.With(new(extent.Low - least, extent.High + least)).Widened(border);
    }
}
