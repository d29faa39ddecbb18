namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Rows that share no input cannot conflict, so the proof for all time covers the ranges for each group of them alone.
/// Its work then grows with the sum of the groups' boxes, and not with their product.
/// </summary>
internal static class InputGroups
{
    public static IReadOnlyList<HashSet<GuardedChain>> Of(GuardDesign design)
    {
        List<(HashSet<int> Inputs, HashSet<GuardedChain> Chains)> groups = [];
        foreach (var chain in design.Chains)
        {
            HashSet<int> inputs =
                [.. Enumerable.Range(0, chain.InputGains.Count).Where(j => !chain.InputGains[j].IsZero)];
            var joined = groups.FindAll(group => group.Inputs.Overlaps(inputs));
            groups.RemoveAll(joined.Contains);
            groups.Add((
                [.. inputs, .. joined.SelectMany(group => group.Inputs)],
                [chain, .. joined.SelectMany(group => group.Chains)]));
        }

        return groups.ConvertAll(group => group.Chains);
    }
}
