namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Which equation gives which derivative, and which must be solved together: the block triangular form.
/// So q' = w costs nothing, and two arms in one spec are two small systems.
/// </summary>
internal sealed class BlockStructure
{
    private readonly IReadOnlyList<IReadOnlyList<int>> _mentions;
    private readonly int?[] _equationOf;

    /// <param name="mentions">For each equation, the states whose derivatives it holds.</param>
    public BlockStructure(IReadOnlyList<IReadOnlyList<int>> mentions, int stateCount)
    {
        (_mentions, _equationOf) = (mentions, new int?[stateCount]);
        SpareEquations = [.. Enumerable.Range(0, mentions.Count).Where(equation => !Assign(equation, []))];
    }

    /// <summary>Those for which the earlier ones leave no derivative.</summary>
    public IReadOnlyList<int> SpareEquations { get; }

    public int? EquationOf(int state) => _equationOf[state];

    /// <summary>Groups of states, each after those whose derivatives it needs. Every state must have an equation.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Blocks()
    {
        var states = Enumerable.Range(0, _equationOf.Length).ToList();
        var needs = states.ConvertAll(Needed);
        var blocks = states.GroupBy(state => needs[state].Where(other => needs[other].Contains(state)).Min());

        // A block needs all that its predecessors need, and itself besides.
        return [.. blocks.OrderBy(block => needs[block.Key].Count).Select(block => block.ToList())];
    }

    /// <summary>One augmenting path of a bipartite matching.</summary>
    private bool Assign(int equation, HashSet<int> tried)
    {
        foreach (var state in _mentions[equation].OrderBy(state => _equationOf[state] is not null))
        {
            if (!tried.Add(state) || (_equationOf[state] is { } holder && !Assign(holder, tried))) continue;
            _equationOf[state] = equation;
            return true;
        }

        return false;
    }

    private HashSet<int> Needed(int state)
    {
        HashSet<int> needed = [state];
        var pending = new Stack<int>(needed);
        while (pending.Count > 0)
        {
            foreach (var other in _mentions[_equationOf[pending.Pop()]!.Value].Where(needed.Add)) pending.Push(other);
        }

        return needed;
    }
}
