namespace SafeCodegen.Compiler.Reading;

internal static class DependencyOrder
{
    private const int LongestCycleShown = 12;

    /// <summary>
    /// Each name after those that it uses, as far as cycles allow. It keeps its own stack, as a chain may be thousands
    /// long.
    /// </summary>
    public static IReadOnlyList<string> Of(
        IEnumerable<string> names,
        Func<string, IEnumerable<string>> uses,
        Action<IReadOnlyList<string>> onCycle)
    {
        var ordered = new List<string>();
        var isFinished = new Dictionary<string, bool>();
        var path = new List<(string Name, Queue<string> Pending)> { ("", new(names)) };
        while (path.Count > 1 || path[0].Pending.Count > 0)
        {
            var (name, pending) = path[path.Count - 1];
            if (pending.Count == 0)
            {
                path.RemoveAt(path.Count - 1);
                isFinished[name] = true;
                ordered.Add(name);
                continue;
            }

            var used = pending.Dequeue();
            if (!isFinished.TryGetValue(used, out var finished))
            {
                isFinished[used] = false;
                path.Add((used, new(uses(used))));
            }
            else if (!finished)
            {
                onCycle([.. path.Select(step => step.Name).SkipWhile(step => step != used)]);
            }
        }

        return ordered;
    }

    public static string Describe(IReadOnlyList<string> cycle) =>
        string.Join(" → ", cycle.Take(LongestCycleShown)) + (cycle.Count > LongestCycleShown ? " → … → " : " → ")
            + cycle[0];
}
