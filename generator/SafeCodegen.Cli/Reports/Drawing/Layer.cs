using OxyPlot;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>One thing drawn in a chart.</summary>
/// <param name="Label">For the legend; null for none.</param>
/// <param name="Points">An undefined point is a gap in a line, or the end of a loop of an area.</param>
internal sealed record Layer(string? Label, Mark Mark, OxyColor Color, IReadOnlyList<DataPoint> Points)
{
    public double Thickness { get; init; } = 1.5;

    /// <summary>
    /// Among layers with one mark, the deepest is drawn first. The legend's order does not depend on it.
    /// </summary>
    public double Depth { get; init; }

    /// <summary>Whether the axes must hold it. A region of the plane may go on for ever.</summary>
    public bool IsInView { get; init; } = true;
}

/// <summary>In the order of drawing.</summary>
internal enum Mark
{
    /// <summary>The inside of closed loops.</summary>
    Area,

    /// <summary>The edges of closed loops.</summary>
    Outline,

    /// <summary>The chart's whole height, from the x of one point to that of the next, in pairs.</summary>
    Stretches,

    /// <summary>Dashed lines across the chart, at each point's y.</summary>
    Levels,

    /// <summary>A line up the chart, at the point's x.</summary>
    Moment,
    Line,
    Dashed,
    Dots,
}
