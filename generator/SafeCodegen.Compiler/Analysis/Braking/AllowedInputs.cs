using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The inputs that a chain may brake with, at the point that a tape last evaluated.</summary>
/// <param name="neighbours">Other barriers, which keep the state and the inputs from some values.</param>
/// <param name="firstGain">Among the tape's roots. <see cref="Roots"/> follow the chain's gains there.</param>
internal sealed class AllowedInputs(Spec spec, IReadOnlyList<Chain> neighbours, int firstGain)
{
    private readonly Interval[] _allowed = new Interval[spec.Inputs.Count];
    private readonly int?[] _restricted = [.. neighbours.Select(OnlyInput)];

    /// <summary>Each neighbour's margin h, and a and b in h' = a + b·u.</summary>
    public IEnumerable<Expr> Roots => neighbours.SelectMany(IEnumerable<Expr> (chain) => OnlyInput(chain) is { } input
        ? [chain.Links[0], chain.Drift, chain.InputGains[input]]
        : [chain.Links[0], spec.Graph.Zero, spec.Graph.Zero]);

    public void AllowTheLimits()
    {
        for (var j = 0; j < _allowed.Length; j++) _allowed[j] = spec.Inputs[j].Limits?.ToInterval() ?? Interval.Entire;
    }

    /// <summary>A limit on a current or an angle of bank is a brake too. False where a neighbour is crossed.</summary>
    public bool AllowForNeighbours(Tape tape)
    {
        var fastestFall = Bandwidth.Highest(spec);
        for (var i = 0; i < _restricted.Length; i++)
        {
            var first = firstGain + _allowed.Length + (3 * i);
            var (margin, drift, gain) = (tape.Value(first), tape.Value(first + 1), tape.Value(first + 2));
            if (!(margin >= 0)) return false;
            if (gain == 0 || _restricted[i] is not { } input) continue;

            var end = _allowed[input].Clamp((-(fastestFall * margin) - drift) / gain);
            _allowed[input] = gain > 0 ? _allowed[input] with { Low = end } : _allowed[input] with { High = end };
        }

        return true;
    }

    public double BestPush(Tape tape)
    {
        var push = 0.0;
        for (var j = 0; j < _allowed.Length; j++)
        {
            var gain = tape.Value(firstGain + j);
            if (gain != 0) push += gain * (gain > 0 ? _allowed[j].High : _allowed[j].Low);
        }

        return push;
    }

    /// <summary>The one input that a barrier of relative degree 1 restricts, if it is only one.</summary>
    private static int? OnlyInput(Chain chain) =>
        chain.RelativeDegree == 1 && chain.InputGains.Count(gain => !gain.IsZero) == 1
            ? chain.InputGains.TakeWhile(gain => gain.IsZero).Count()
            : null;
}
