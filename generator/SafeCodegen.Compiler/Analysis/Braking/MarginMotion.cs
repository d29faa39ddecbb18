using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// A margin h and its time derivatives, up to the one that the inputs move, at one point after another. No alpha stands
/// in them, so they serve for every chain that the barrier might get.
/// </summary>
internal sealed class MarginMotion
{
    private const int NewtonSteps = 10;

    /// <summary>The work that goes with an evaluation.</summary>
    private const int Overhead = 150;

    /// <summary>As shares of the ranges: the step of a difference, and the move that would finish a landing.</summary>
    private const double Nudge = 1e-6, Landed = 1e-6;

    private readonly Tape _tape;
    private readonly WorkBudget _budget;
    private readonly BarrierTable? _table;
    private readonly int[] _states;

    /// <param name="neighbours">Other barriers, which keep the state and the inputs from some values.</param>
    public MarginMotion(PlantFlow flow, Chain chain, IReadOnlyList<Chain> neighbours, WorkBudget budget)
    {
        (Spec, _table, _budget, Degree) = (flow.Spec, chain.Barrier?.Table, budget, chain.RelativeDegree);
        List<Expr> roots = [chain.Links[0]];
        while (roots.Count < Degree) roots.Add(flow.Rate(roots[roots.Count - 1], _table));
        roots.AddRange([flow.Drift(roots[Degree - 1], _table), .. flow.InputGains(roots[Degree - 1])]);
        (Margin, Speed) = (roots[0], -roots[1]);
        Brakes = new(Spec, neighbours, firstGain: Degree + 1);
        roots.AddRange(Brakes.Roots);

        Symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
        Box = new Domain(Spec, _table).BoxOf(Symbols);
        _tape = new(roots, Symbols);
        _states = [.. Enumerable.Range(0, Symbols.Count).Where(i => Symbols[i].Role == SymbolRole.State)];
    }

    public Spec Spec { get; }

    public int Degree { get; }

    public Expr Margin { get; }

    /// <summary>−h', with every input at 0.</summary>
    public Expr Speed { get; }

    /// <summary>A point's coordinates.</summary>
    public IReadOnlyList<Symbol> Symbols { get; }

    public Interval[] Box { get; }

    private AllowedInputs Brakes { get; }

    /// <summary>An input's factor in the last derivative, at the point that was last evaluated.</summary>
    public double Gain(int input) => _tape.Value(Degree + 1 + input);

    /// <summary>h and its derivatives, the last with every input at 0.</summary>
    public double[] At(double[] point)
    {
        _budget.Spend(_tape.Cost + Overhead);
        _tape.Evaluate(point);
        var values = new double[Degree + 1];
        for (var order = 0; order <= Degree; order++) values[order] = _tape.Value(order);
        return values;
    }

    /// <summary>The most that the last derivative can be made. Null where a neighbour is crossed.</summary>
    public double? BestAt(double[] point)
    {
        var drift = At(point)[Degree];
        Brakes.AllowTheLimits();
        return Brakes.AllowForNeighbours(_tape) ? drift + Brakes.BestPush(_tape) : null;
    }

    /// <summary>The slope of each derivative along one coordinate.</summary>
    public double[] Slopes(double[] point, double[] values, int coordinate)
    {
        var (side, here) = (Box[coordinate], point[coordinate]);
        if (side.Width == 0) return new double[values.Length];

        var step = (here < side.Middle ? Nudge : -Nudge) * side.Width;
        point[coordinate] = here + step;
        var moved = At(point);
        point[coordinate] = here;
        for (var order = 0; order < moved.Length; order++) moved[order] = (moved[order] - values[order]) / step;
        return moved;
    }

    /// <summary>The given states, with the guessed plant, and parameters and one of the rows as written.</summary>
    public double[] AsWritten(double[] state, Sampler sampler)
    {
        var rows = _table?.Rows.Rows ?? [[]];
        var row = rows[(int)(sampler.Next() * rows.Count)];
        return [.. Symbols.Select(symbol => Spec.ValueAsWritten(symbol, state, row))];
    }

    /// <summary>
    /// Moves the point's states, within their ranges, until h and its first derivatives have these values.
    /// </summary>
    public bool Land(double[] point, params double[] targets)
    {
        for (var step = 0; step < NewtonSteps; step++)
        {
            var values = At(point);
            var slopes = Array.ConvertAll(_states, i => Slopes(point, values, i));
            var misses = targets.Select((target, order) => target - values[order]).ToArray();
            var move = LeastMove(slopes, misses, held: _ => false);
            if (move is null) return false;
            if (move.All(share => Math.Abs(share) < Landed)) return true;

            var free = move;
            move = LeastMove(slopes, misses, held: k => point[_states[k]] == EndToward(_states[k], free[k]));
            if (move is null) return false;
            for (var k = 0; k < move.Length; k++)
            {
                var side = Box[_states[k]];
                point[_states[k]] = side.Clamp(point[_states[k]] + (move[k] * side.Width));
            }
        }

        return false;
    }

    private double EndToward(int coordinate, double direction) =>
        direction > 0 ? Box[coordinate].High : Box[coordinate].Low;

    /// <summary>In shares of the ranges, by Gram and Schmidt. Null where the slopes allow none.</summary>
    private double[]? LeastMove(double[][] slopes, double[] misses, Func<int, bool> held)
    {
        var move = new double[_states.Length];
        List<double[]> earlier = [];
        for (var order = 0; order < misses.Length; order++)
        {
            double[] row = [.. slopes.Select((slope, k) => held(k) ? 0 : slope[order] * Box[_states[k]].Width)];
            double[] across = [.. row];
            foreach (var done in earlier) Add(across, -Dot(across, done) / Dot(done, done), done);
            if (!(Dot(across, across) > Nudge * Nudge * Dot(row, row))) return null;
            Add(move, (misses[order] - Dot(row, move)) / Dot(across, across), across);
            earlier.Add(across);
        }

        return move.All(Doubles.IsFinite) ? move : null;

        static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

        static void Add(double[] sum, double factor, double[] term)
        {
            for (var k = 0; k < sum.Length; k++) sum[k] += factor * term[k];
        }
    }
}
