using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Wording;

namespace SafeCodegen.Compiler.Robots;

/// <summary>Checks that links and joints make one tree, and puts them in its order.</summary>
internal sealed class UrdfTree(IReadOnlyList<UrdfLink> links, IReadOnlyList<UrdfJoint> joints, UrdfValues values)
{
    private const string OpenTheLoop =
        "Only trees are read: leave one joint of the loop out, and let those that follow others <mimic> them.";

    /// <summary>Null after an error.</summary>
    public UrdfModel? Order()
    {
        CheckNames();
        if (values.ErrorCount > 0) return null;

        foreach (var second in joints.GroupBy(joint => joint.Child).SelectMany(parents => parents.Skip(1)))
            FailAsLoop(second);
        var roots = links.Where(link => joints.All(joint => joint.Child != link.Name)).ToList();
        if (roots.Count > 1 && values.ErrorCount == 0)
        {
            values.Fail(roots[1].Span,
                $"No joint joins {Quote(roots[1].Name)} to {Quote(roots[0].Name)}. Add a fixed one, or remove the "
                + "link.");
        }

        if (values.ErrorCount > 0) return null;

        var ordered = roots.Count == 0 ? [] : Below(roots[0].Name);
        if (joints.Except(ordered).FirstOrDefault() is { } unreached) FailAsLoop(unreached);
        foreach (var joint in joints.Where(joint => joint.Mimic is not null)) CheckMimic(joint);
        var byName = links.ToDictionary(link => link.Name);
        return values.ErrorCount > 0 ? null : new([roots[0], .. ordered.Select(joint => byName[joint.Child])], ordered);
    }

    private List<UrdfJoint> Below(string root)
    {
        var (children, ordered) = (joints.ToLookup(joint => joint.Parent), new List<UrdfJoint>());
        var pending = new Stack<UrdfJoint>(children[root].Reverse());
        while (pending.Count > 0)
        {
            ordered.Add(pending.Pop());
            foreach (var next in children[ordered[ordered.Count - 1].Child].Reverse()) pending.Push(next);
        }

        return ordered;
    }

    private void FailAsLoop(UrdfJoint joint) => values.Fail(joint.Span,
        $"The joint {Quote(joint.Name)} closes a loop at {Quote(joint.Child)}. {OpenTheLoop}", Rules.UnsupportedUrdf);

    private void CheckNames()
    {
        var all = links.Select(link => (Kind: "link", link.Name, link.Span))
            .Concat(joints.Select(joint => (Kind: "joint", joint.Name, joint.Span)));
        foreach (var same in all.GroupBy(each => (each.Kind, each.Name), each => each.Span)
            .Where(same => same.Count() > 1))
        {
            values.Fail(same.ElementAt(1),
                $"Line {same.First().Line} has a {same.Key.Kind} {Quote(same.Key.Name)} too. Rename one.");
        }

        List<string> names = [.. links.Select(link => link.Name)];
        foreach (var joint in joints)
        {
            foreach (var missing in new[] { joint.Parent, joint.Child }.Except(names))
            {
                values.Fail(joint.Span,
                    $"There is no link {Quote(missing)}. {DidYouMean(missing, names) ?? "Add it."}");
            }
        }
    }

    private void CheckMimic(UrdfJoint follower)
    {
        var (mimic, steps) = (follower.Mimic, 0);
        for (; mimic is not null && steps <= joints.Count; steps++)
        {
            var leader = joints.FirstOrDefault(joint => joint.Name == mimic.Joint);
            if (leader is null && steps == 0)
                values.Fail(mimic.Span, $"There is no joint {Quote(mimic.Joint)} to mimic. Name one that there is.");
            mimic = leader?.Mimic;
        }

        if (mimic is not null)
            values.Fail(follower.Mimic!.Span, "These joints mimic each other in a circle. Let one of them lead.");
    }
}
