using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Between which alphas a chain lets the plant move, and can still be held. Both figures are searched for.</summary>
/// <param name="Free">Lets in most of the states in the ranges that are heading for the boundary.</param>
/// <param name="MostBraked">Above it, some plant overruns the boundary. Infinite where none was seen to.</param>
internal sealed record AlphaRange(double Free, double MostBraked);

/// <summary>Samples the ranges and the corners of the unknowns, then climbs down from the earliest overruns.</summary>
internal sealed class AlphaSearch(Spec spec, Chain chain, ApproachProbe probe, WorkBudget budget)
{
    private const int FewestSamples = 100, Samples = 1500, Descents = 3, StepsPerDescent = 600;

    /// <summary>The steps of a descent are between a whole range and this many halvings of it.</summary>
    private const int StepHalvings = 18;

    private const double ShareLetIn = 0.8;

    /// <summary>
    /// Next to states that cannot be held at all, the brakes fade and only alpha 0 would do. Where there are such
    /// states, those with less than this share of the usual spare brakes are left out with them.
    /// </summary>
    private const double FadedBrakes = 0.25;

    private readonly Sampler _sampler = new();
    private readonly Interval[] _box = new Domain(spec, chain.Barrier?.Table).BoxOf(probe.Symbols);

    public AlphaRange Run()
    {
        var approaches = Enumerable.Range(0, Samples)
            .TakeWhile(count => count < FewestSamples || budget.ShareSpent < 0.5)
            .Select(_ => Try(Draw()))
            .OfType<Approach>()
            .ToList();
        if (approaches.Count == 0) return new(0, double.PositiveInfinity);

        var free = Quantile(approaches.Select(approach => approach.Alpha), ShareLetIn);
        var earliest = EarliestOverrun(approaches, leastSpare: double.NegativeInfinity);
        if (earliest is not null && (earliest.Spare <= 0 || approaches.Exists(approach => approach.Spare <= 0)))
        {
            var spares = approaches.Select(approach => approach.Spare).Where(spare => spare > 0).DefaultIfEmpty(1);
            earliest = EarliestOverrun(approaches, FadedBrakes * Quantile(spares, 0.5));
        }

        return new(free, earliest?.Alpha ?? double.PositiveInfinity);
    }

    private static double Quantile(IEnumerable<double> values, double share)
    {
        var sorted = values.OrderBy(value => value).ToList();
        return sorted[(int)(share * (sorted.Count - 1))];
    }

    private Approach? Try(double[] point)
    {
        budget.Spend(probe.Cost);
        return probe.At(point);
    }

    private double[] Draw()
    {
        var point = _sampler.InsideOrOnFaces(_box);
        var rows = chain.Barrier?.Table?.Rows.Rows;
        var row = rows?[(int)(_sampler.Next() * rows.Count)];
        for (var i = 0; i < point.Length; i++)
        {
            var symbol = probe.Symbols[i];
            if (symbol.Role == SymbolRole.Column) point[i] = row![symbol.Index];
            if (symbol.Role is SymbolRole.Unknown or SymbolRole.Disturbance)
                point[i] = _box[i].At(Math.Round(_sampler.Next()));
        }

        return point;
    }

    private Approach? EarliestOverrun(List<Approach> approaches, double leastSpare)
    {
        var starts = approaches.Where(Counts).OrderBy(approach => approach.Alpha).Take(Descents);
        return starts.Select(Descend).OrderBy(approach => approach.Alpha).FirstOrDefault();

        bool Counts(Approach approach) => approach.Overruns && approach.Spare > leastSpare;

        // The overruns have edges and corners, which random steps mind less than gradients do.
        Approach Descend(Approach best)
        {
            for (var step = 0; step < StepsPerDescent && !budget.IsSpent; step++)
            {
                if (Try(Near(best.Point)) is { } next && Counts(next) && next.Alpha < best.Alpha) best = next;
            }

            return best;
        }
    }

    private double[] Near(double[] point)
    {
        double[] moved = [.. point];
        for (var i = 0; i < moved.Length; i++)
        {
            if (probe.Symbols[i].Role == SymbolRole.Column || _sampler.Next() < 0.5) continue;
            var size = _box[i].Width / (1 << (int)(StepHalvings * _sampler.Next()));
            moved[i] = _box[i].Clamp(moved[i] + (size * (_sampler.Next() - 0.5)));
        }

        return moved;
    }
}
