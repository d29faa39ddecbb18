using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Reports;

/// <summary>Chooses the one or two states that show a run best: for a vehicle, the axes of a map.</summary>
internal static class MainStates
{
    /// <summary>What names of coordinates start or end with, across and up, the likeliest first.</summary>
    private static readonly (string Across, string Up)[] Axes = [("x", "y"), ("east", "north"), ("x", "z")];

    /// <summary>Two tracked states, those in a barrier first; a map; or the states of the widest barrier.</summary>
    public static int[] Of(Spec spec, IReadOnlyList<int> tracked)
    {
        var barriers = spec.Barriers.Select(barrier => StatesIn(barrier.Margin)).ToList();
        var fenced = barriers.Count > 0
            ? barriers.SelectMany(used => used).ToHashSet()
            : [.. spec.States.Where(state => state.Enforce).Select(state => state.Symbol.Index)];
        var pairs = (
            from across in spec.States
            from up in spec.States
            let pair = new[] { across.Symbol.Index, up.Symbol.Index }
            where across != up && pair.Any(fenced.Contains)
            select (Across: across, Up: up, Indices: pair)).ToList();

        if (tracked.Count < 2)
        {
            var named = Axes.SelectMany(axes => pairs.Where(pair => AreNamed(pair.Across.Name, pair.Up.Name, axes)));
            var alike = pairs.Where(pair =>
                barriers.TrueForAll(used => used.Length < 2) && pair.Indices.All(fenced.Contains)
                && MoveAlike(spec, pair.Across, pair.Up));
            if (named.Concat(alike).Select(pair => pair.Indices).FirstOrDefault() is { } map) return map;
        }

        IEnumerable<int> candidates = tracked.Count > 0
            ? tracked.OrderBy(state => !barriers.Exists(used => used.Contains(state)))
            : barriers.MaxBy(used => used.Length) ?? [];
        return [.. candidates.DefaultIfEmpty(0).Take(2)];
    }

    /// <summary>Whether two states are a vehicle's coordinates, and so have one unit.</summary>
    public static bool AreCoordinates(Spec spec, StateSpec across, StateSpec up) =>
        Axes.Any(axes => AreNamed(across.Name, up.Name, axes)) || MoveAlike(spec, across, up);

    private static int[] StatesIn(Expr value) => [.. value.Symbols(SymbolRole.State).Select(state => state.Index)];

    /// <summary>Such as x and y, px and py, or x1 and y1.</summary>
    private static bool AreNamed(string across, string up, (string Across, string Up) axes)
    {
        var (first, second) = (across.ToLowerInvariant(), up.ToLowerInvariant());
        return (first.StartsWith(axes.Across, StringComparison.Ordinal)
            && second == axes.Up + first[axes.Across.Length..])
            || (first.EndsWith(axes.Across, StringComparison.Ordinal)
                && second == first[..^axes.Across.Length] + axes.Up);
    }

    /// <summary>The same other states drive both, as a speed and a heading drive a vehicle's coordinates.</summary>
    private static bool MoveAlike(Spec spec, StateSpec across, StateSpec up)
    {
        var (first, second) = (across.Symbol.Index, up.Symbol.Index);
        var drivers = StatesIn(spec.Plant.Derivatives[first]);
        return drivers.Length > 0 && !drivers.Contains(first) && !drivers.Contains(second)
            && drivers.SequenceEqual(StatesIn(spec.Plant.Derivatives[second]));
    }
}
