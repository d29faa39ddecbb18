using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using static SafeCodegen.Compiler.Algebra.LocalSearch;

namespace SafeCodegen.Compiler.Methods;

/// <summary>At a state where a chain's member is 0, how fast the plant's own motion lowers it and how fast limited inputs can raise it.</summary>
/// <param name="Supply">For the weakest plant tried, after its load.</param>
internal sealed record Braking(double Need, double Supply, double[] State)
{
    /// <summary>Above 1, no input keeps the plant in the safe set from here.</summary>
    public double Strain => Supply > 0 ? Need / Supply : Need > Supply ? double.PositiveInfinity : 0;
}

/// <summary>Follows rays from a safe state to the boundary, and keeps the hardest braking that it meets on each chain. It can miss a harder one.</summary>
internal sealed class BrakingSearch(MatchedSpec spec, IReadOnlyList<Chain> chains, SafeSet set, LinearDesign linear, WorkBudget budget)
{
    private const int Rays = 400, Halvings = 24;

    /// <summary>The share of the ranges over which a slope is differenced.</summary>
    private const double Probe = 1e-7;

    private readonly MatchedLoad _load = new(spec);
    private readonly IReadOnlyList<CornerPlant> _plants = CornerPlant.Some(spec);
    private readonly double[][] _inputDirections = [.. linear.B.Transpose().Rows.Select(column => column.ToArray())];

    /// <summary>By chain. Null for one that was not met, or whose barrier moves.</summary>
    public IReadOnlyList<Braking?> From(double[] inside)
    {
        var (hardest, sampler) = (new Braking?[chains.Count], new Sampler());
        var standsStill = chains.Select(chain => !chain.Member.Symbols().Any(spec.RatesWith(chain.Barrier?.Table).ContainsKey)).ToList();
        for (var ray = 0; ray < Rays && !budget.IsSpent; ray++)
        {
            if (Boundary(inside, sampler.InsideOrOnFaces(set.Box)) is not { } state) continue;
            var chain = set.ChainsThatCount(state, double.MaxValue).First();
            if (standsStill[chain] && At(state) is var braking && braking.Strain > (hardest[chain]?.Strain ?? 0)) hardest[chain] = braking;
        }

        return hardest;
    }

    /// <summary>The last safe state on the way, where it is a member that ends the safe set and not an earlier link.</summary>
    private double[]? Boundary(double[] inside, double[] outside)
    {
        if (IsSafe(outside)) return null;
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Moved(inside, 0.5, Moved(outside, -1, inside));
            (inside, outside) = IsSafe(middle) ? (middle, outside) : (inside, middle);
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
        var grip = Array.ConvertAll(_inputDirections, direction => Slope(state, direction));
        budget.Spend(_plants.Count * _load.Cost);
        var supply = _plants.Min(plant => grip.Select((w, j) => BestPush(j, w * plant.Lambda[j])).Sum() - Dot(grip, _load.At(state, plant.Theta)));
        return new(-Slope(state, [.. linear.A.Rows.Select(row => Dot([.. row], state))]), supply, state);
    }

    private double BestPush(int input, double gain) =>
        gain == 0 ? 0 : spec.Inputs[input].Limits is { } limits ? Math.Max(gain * limits.Low, gain * limits.High) : double.PositiveInfinity;

    private double Slope(double[] state, double[] direction)
    {
        var length = Probe / direction.Select((along, i) => Math.Abs(along) / set.Box[i].Width).Max();
        return double.IsInfinity(length) ? 0 : (Height(Moved(state, length, direction)) - Height(Moved(state, -length, direction))) / (2 * length);
    }
}
