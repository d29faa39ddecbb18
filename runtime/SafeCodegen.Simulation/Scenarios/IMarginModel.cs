using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// A scenario that knows its margins, with the parameters and table rows on their paths. The simulator can then bound
/// them between substeps, and misses no crossing. Every generated scenario is one. A <c>margin</c> is an index into
/// <see cref="ControllerInfo.Margins"/>.
/// </summary>
public interface IMarginModel
{
    /// <summary>For each margin, the rows of its table; 1 where it has none.</summary>
    IReadOnlyList<int> RowCounts { get; }

    /// <summary>h.</summary>
    double MarginAt(int margin, int row, double time, ReadOnlySpan<double> state);

    /// <summary>Holds every h over a span of time and a box of states.</summary>
    Interval EncloseMargin(int margin, int row, Interval time, ReadOnlySpan<Interval> state);

    /// <summary>Holds every h' over them, given a box that holds x'. It is not finite where h may jump.</summary>
    Interval EncloseRate(
        int margin, int row, Interval time, ReadOnlySpan<Interval> state, ReadOnlySpan<Interval> velocity);
}
