using OxyPlot;
using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Tests;

public class DrawingTests
{
    [Fact]
    public void Thinning_keeps_jitter_and_lone_spikes_at_their_full_height()
    {
        var curve = new Curve(stride: 100);
        for (var k = 0; k < 10_000; k++) curve.Add(k, k == 1234 ? 50 : k >= 5000 ? (k % 2 * 2) - 1 : 0);

        Assert.InRange(curve.Points.Count, 200, 400);
        Assert.Contains(new DataPoint(1234, 50), curve.Points);
        Assert.All(curve.Points.Where(point => point.X >= 5000).GroupBy(point => (int)point.X / 100), stretch =>
            Assert.Equal((-1, 1), (stretch.Min(point => point.Y), stretch.Max(point => point.Y))));
        Assert.Equal(curve.Points.OrderBy(point => point.X), curve.Points);
    }

    [Fact]
    public void The_outline_of_a_ring_cut_by_the_edge_encloses_its_area()
    {
        double[] grid = [.. Enumerable.Range(-100, 201).Select(i => i / 40.0)];
        double Ring(double x, double y) => Math.Abs(double.Hypot(x, y) - 1.5) - 0.5;

        var whole = Outline.OfNegative(grid, grid, i => y => Ring(grid[i], y));
        var half = Outline.OfNegative(grid[100..], grid, i => y => Ring(grid[100 + i], y));

        Assert.Equal((2, 1), (whole.Count, half.Count));
        Assert.Equal(3 * Math.PI, Math.Abs(whole.Sum(SignedArea)), 1e-2);
        Assert.Equal(1.5 * Math.PI, Math.Abs(half.Sum(SignedArea)), 1e-2);
    }

    private static double SignedArea(List<DataPoint> loop) => loop.Zip(loop.Skip(1), (from, to) => (from.X * to.Y) - (to.X * from.Y)).Sum() / 2;
}
