using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Examines each of a spec's chains among the others, whatever its alpha.</summary>
internal sealed class ChainSurvey(Spec spec, IReadOnlyList<Chain> chains)
{
    private const int MostNeighbours = 16;

    private readonly PlantFlow _flow = new(spec);

    private readonly List<(Chain Chain, IReadOnlyList<Symbol> States)> _written =
    [
        .. chains.Where(chain => chain.Barrier?.Table is null)
            .OrderBy(chain => chain.RelativeDegree)
            .Select(chain => (chain, chain.Links[0].States())),
    ];

    /// <summary>The barriers on the states that stand in its last link, itself among them.</summary>
    public IReadOnlyList<Chain> NeighboursOf(Chain chain)
    {
        var states = new HashSet<Symbol>(chain.LastLink.States());
        return [.. _written.Where(other => other.States.All(states.Contains)).Take(MostNeighbours)
            .Select(other => other.Chain)];
    }

    /// <summary>Null where its margin has no bound, or its derivatives are too large to work out.</summary>
    public RestAtBoundary? RestOf(Chain chain, WorkBudget budget)
    {
        try
        {
            var (margin, neighbours) = (chain.Links[0], NeighboursOf(chain));
            var widths = neighbours.Select(other => other.Links[0] + margin).Where(sum => sum.IsConstant);
            var width = widths.Select(sum => sum.Value).DefaultIfEmpty(double.PositiveInfinity).Min();
            var height = Math.Min(width, Tape.Enclose(margin, new Domain(spec, chain.Barrier?.Table).RangeOf).High);
            return height is > 0 and < double.PositiveInfinity
                ? new(new(_flow, chain, neighbours, budget), height, room: Math.Min(height, width / 2))
                : null;
        }
        catch (LimitExceededException)
        {
            return null;
        }
    }
}
