using OxyPlot;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>Marching squares. OxyPlot's own contours are open lines, which cannot be filled.</summary>
internal static class Outline
{
    /// <summary>
    /// The loops around where a field is negative or NaN, on a grid. A hole runs the other way round.
    /// </summary>
    /// <param name="column">Gives the field at one of <paramref name="xs"/>, as a function of y.</param>
    public static List<List<DataPoint>> OfNegative(
        IReadOnlyList<double> xs, IReadOnlyList<double> ys, Func<int, Func<double, double>> column)
    {
        var values = xs.Select((_, i) => ys.Select(column(i)).ToArray()).ToArray();
        var next = new Dictionary<Edge, Edge>();

        // The ring of nodes just past the grid counts as outside, which closes every loop.
        for (var i = -1; i < xs.Count; i++)
        {
            for (var j = -1; j < ys.Count; j++) Link([new(i, j), new(i + 1, j), new(i + 1, j + 1), new(i, j + 1)]);
        }

        List<List<DataPoint>> loops = [];
        foreach (var first in next.Keys.ToList())
        {
            List<DataPoint> loop = [];
            for (var edge = first; next.Remove(edge, out var after); edge = after) loop.Add(Crossing(edge));
            if (loop.Count > 0) loops.Add([.. loop, loop[0]]);
        }

        return loops;

        bool IsOnGrid(Node node) => (uint)node.I < xs.Count && (uint)node.J < ys.Count;

        bool IsInside(Node node) => IsOnGrid(node) && !(values[node.I][node.J] >= 0);

        // Going round the cell, each side that leaves the region is joined to the next side that enters it.
        void Link(Node[] corners)
        {
            for (var side = 0; side < 4; side++)
            {
                if (!IsInside(corners[side]) || IsInside(corners[(side + 1) % 4])) continue;
                var entering = side + 1;
                while (!IsInside(corners[(entering + 1) % 4])) entering++;
                next[new(corners[side], corners[(side + 1) % 4])] =
                    new(corners[(entering + 1) % 4], corners[entering % 4]);
            }
        }

        DataPoint Crossing(Edge edge)
        {
            var (from, to) = (edge.Inside, IsOnGrid(edge.Outside) ? edge.Outside : edge.Inside);
            var share = values[from.I][from.J] / (values[from.I][from.J] - values[to.I][to.J]);
            if (!double.IsFinite(share)) share = 0.5;
            return new(double.Lerp(xs[from.I], xs[to.I], share), double.Lerp(ys[from.J], ys[to.J], share));
        }
    }

    private readonly record struct Node(int I, int J);

    private readonly record struct Edge(Node Inside, Node Outside);
}
