using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// Where each group's rows stand in arrays that hold all of them. A table's loop may write past its rows, so tables go
/// first, and what follows overwrites that.
/// </summary>
internal sealed class RowLayout<T>
{
    public RowLayout(IEnumerable<BarrierGroup<T>> groups)
    {
        var (placed, length) = (new List<(BarrierGroup<T>, int)>(), 0);
        foreach (var group in groups.OrderBy(group => group.Table is null))
        {
            placed.Add((group, Count));
            length = Math.Max(length, Count + (group.Table?.PaddedCount ?? group.Members.Count));
            Count += group.Table?.Rows.Count ?? group.Members.Count;
        }

        (Groups, Array) = (placed, DataType.Array(Scalar.Number, length));
    }

    /// <summary>In the order in which they must be written.</summary>
    public IReadOnlyList<(BarrierGroup<T> Group, int Start)> Groups { get; }

    /// <summary>The rows of all groups.</summary>
    public int Count { get; }

    /// <summary>Has a number for each row.</summary>
    public DataType Array { get; }
}
