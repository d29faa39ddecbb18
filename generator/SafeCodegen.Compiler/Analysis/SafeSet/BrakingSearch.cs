using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Compiler.Algebra.Euclidean;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>What it takes to hold a softmin term at a state where it is 0.</summary>
/// <param name="Need">How fast the plant's own motion lowers it.</param>
/// <param name="Supply">How fast limited inputs can raise it, for the weakest plant tried and after its load.</param>
internal sealed record Braking(double Need, double Supply, double[] State)
{
    /// <summary>Above 1, no input keeps the plant in the safe set from here.</summary>
    public double Strain => Supply > 0 ? Need / Supply : Need > Supply ? double.PositiveInfinity : 0;
}

/// <summary>Follows rays from a safe state to the boundary, in search of the hardest braking on each chain.</summary>
internal sealed class BrakingSearch(
    MatchedSpec spec, IReadOnlyList<Chain> chains, SafeSet set, Matrix a, Matrix b, WorkBudget budget)
{
    private const int Rays = 400, Halvings = 24;

    /// <summary>The share of the ranges over which a slope is differenced.</summary>
    private const double Probe = 1e-7;

    private readonly MatchedLoad _load = new(spec);
    private readonly IReadOnlyList<CornerPlant> _plants = CornerPlant.Some(spec);
    private readonly double[][] _inputDirections = [.. b.Transpose().Rows.Select(column => column.ToArray())];

    /// <summary>The hardest braking met, by chain. Null for one that was not met, or whose barrier moves.</summary>
    public IReadOnlyList<Braking?> From(double[] inside)
    {
        var hardest = new Braking?[chains.Count];
        var moves = chains.Select(Moves).ToList();
        var sampler = new Sampler();
        for (var ray = 0; ray < Rays && !budget.IsSpent; ray++)
        {
            if (Boundary(inside, sampler.InsideOrOnFaces(set.Box)) is not { } state) continue;
            var chain = set.ChainsThatCount(state, double.MaxValue).First();
            if (moves[chain]) continue;

            var braking = At(state);
            if (braking.Strain > (hardest[chain]?.Strain ?? 0)) hardest[chain] = braking;
        }

        return hardest;
    }

    private bool Moves(Chain chain) => chain.SoftminTerm.Symbols().Any(spec.RatesWith(chain.Barrier?.Table).ContainsKey);

    /// <summary>The last safe state on the way, where a last link ends the safe set and not an earlier one.</summary>
    private double[]? Boundary(double[] inside, double[] outside)
    {
        if (IsSafe(outside)) return null;
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Moved(inside, 0.5, Moved(outside, -1, inside));
            if (IsSafe(middle)) inside = middle;
            else outside = middle;
        }

        return Height(outside) < 0 ? inside : null;
    }

    private bool IsSafe(double[] state) => Height(state) >= 0 && set.Links.All(link => link >= 0);

    private double Height(double[] state)
    {
        budget.Spend(set.Cost);
        return set.Evaluate(state, double.PositiveInfinity);
    }

    private Braking At(double[] state)
    {
        var authority = Array.ConvertAll(_inputDirections, direction => Slope(state, direction));
        budget.Spend(_plants.Count * _load.Cost);
        return new(-Slope(state, a.Apply(state)), _plants.Min(Supply), state);

        double Supply(CornerPlant plant)
        {
            var push = authority.Select((gain, j) => BestPush(j, gain * plant.Lambda[j])).Sum();
            return push - Dot(authority, _load.At(state, plant.Theta));
        }
    }

    private double BestPush(int input, double gain)
    {
        if (gain == 0) return 0;
        return spec.Inputs[input].Limits is { } limits
            ? Math.Max(gain * limits.Low, gain * limits.High)
            : double.PositiveInfinity;
    }

    private double Slope(double[] state, double[] direction)
    {
        var length = Probe / direction.Select((along, i) => Math.Abs(along) / set.Box[i].Width).Max();
        if (double.IsInfinity(length)) return 0;
        return (Height(Moved(state, length, direction)) - Height(Moved(state, -length, direction))) / (2 * length);
    }
}
