using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>The backup's plans on a map: at a few moments of a run, the boxes that held its way out.</summary>
internal sealed class PlanSketch
{
    private const int MostPlans = 5;
    private const byte BoxOpacity = 70;

    private readonly PlaneTrace _plane;
    private readonly List<Sample> _moments;

    /// <summary>The moments are evenly spaced along the path, so that a long wait gets only one.</summary>
    public PlanSketch(IReadOnlyList<Sample> snapshots, PlaneTrace plane)
    {
        _plane = plane;
        List<(Sample Sample, double Way)> planned = [];
        foreach (var sample in snapshots.Where(sample => sample.Reserve > 0))
        {
            var way = planned is [.., var last] ? last.Way + Distance(last.Sample, sample) : 0;
            planned.Add((sample, way));
        }

        _moments = [.. Enumerable.Range(1, planned.Count == 0 ? 0 : MostPlans)
            .Select(i => planned.Find(each => each.Way >= planned[^1].Way * (i - 0.5) / MostPlans).Sample).Distinct()];
    }

    /// <summary>The corners of all boxes, for the view to hold.</summary>
    public Curve Corners => Curve.Through([.. _moments.SelectMany(Boxes).SelectMany(box => box)], RunTrace.MostStretches);

    public void AddTo(Chart chart)
    {
        if (_moments.Count == 0) return;
        var boxes = Chart.Joined(_moments.SelectMany(Boxes));
        var ways = Chart.Joined(_moments.Select(moment => Boxes(moment).Select(Middle).Prepend(PlaceOf(moment))));
        chart.Add(new("plan's sets", Mark.Area, OxyColor.FromAColor(BoxOpacity, Palette.Green), boxes))
            .Add(new(null, Mark.Outline, Palette.Green, boxes) { Thickness = 0.7 })
            .Add(new(null, Mark.Dashed, Palette.Green, ways) { Thickness = 1 })
            .Add(new("plan made", Mark.Dots, Palette.Green, [.. _moments.Select(PlaceOf)]) { Thickness = 3 });
        chart.Caption += " Green boxes hold where the backup would have taken the plant, from "
            + $"{string.Join(", ", _moments.Select(moment => Figures.Short(moment.Time)))} s on.";
    }

    private static DataPoint Middle(DataPoint[] box) => new((box[0].X + box[2].X) / 2, (box[0].Y + box[2].Y) / 2);

    private DataPoint PlaceOf(Sample sample) => new(sample.State[_plane.Across], sample.State[_plane.Up]);

    private double Distance(Sample from, Sample to) =>
        double.Hypot(PlaceOf(to).X - PlaceOf(from).X, PlaceOf(to).Y - PlaceOf(from).Y);

    private IEnumerable<DataPoint[]> Boxes(Sample moment) =>
        from set in moment.Plan.Chunk(moment.State.Count)
        let x = set[_plane.Across]
        let y = set[_plane.Up]
        where Curve.CanDraw(x.High - x.Low) && Curve.CanDraw(y.High - y.Low)
        select new DataPoint[]
        {
            new(x.Low, y.Low), new(x.High, y.Low), new(x.High, y.High), new(x.Low, y.High), new(x.Low, y.Low),
        };
}
