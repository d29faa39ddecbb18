using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>What one routine takes on: the rows of one table, or as many written barriers as suit a compiler.</summary>
/// <param name="First">The name of the first barrier.</param>
internal sealed record BarrierGroup<T>(IReadOnlyList<T> Members, Table? Table, string First, string Last)
{
    /// <summary>For the name of a routine.</summary>
    public string Name => Names.Pascal(First) + (Members.Count > 1 ? "Onwards" : "");

    /// <summary>For its summary.</summary>
    public string Subject => Table is not null ? $"the rows of {First}" : Members.Count > 1 ? $"{First} to {Last}" : First;

    public Hints Hints => Table is null ? Hints.None : Hints.RowsInLanes;
}

internal static class BarrierGroup
{
    /// <summary>The written barriers in their order, and then each table.</summary>
    /// <param name="describe">A barrier's name, its table, and roughly its operations.</param>
    public static List<BarrierGroup<T>> Split<T>(IEnumerable<T> barriers, Func<T, (string Name, Table? Table, int Cost)> describe)
    {
        var (written, tables) = (new List<BarrierGroup<T>>(), new List<BarrierGroup<T>>());
        var spent = 0;
        foreach (var barrier in barriers)
        {
            var (name, table, cost) = describe(barrier);
            if (table is not null)
            {
                tables.Add(new([barrier], table, name, name));
            }
            else if (written.Count == 0 || spent + cost > Outlining.MaxOperations)
            {
                written.Add(new([barrier], null, name, name));
                spent = cost;
            }
            else
            {
                var open = written[written.Count - 1];
                written[written.Count - 1] = open with { Members = [.. open.Members, barrier], Last = name };
                spent += cost;
            }
        }

        return [.. written, .. tables];
    }
}
