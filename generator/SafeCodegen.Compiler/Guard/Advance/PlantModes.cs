using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>∂f/∂x at points across the ranges, and what follows from it. It is a search: no proof rests on it.</summary>
internal sealed class PlantModes
{
    private const int Samples = 40, Squarings = 12;

    /// <summary>The fastest few are left out: beside a root's end the rate has no bound.</summary>
    private const double ShareCovered = 0.9;

    /// <param name="rates">f, or f under a law.</param>
    public PlantModes(Spec spec, IEnumerable<Expr> rates)
    {
        var count = spec.States.Count;
        Expr[] slopes = [.. rates.SelectMany(rate => spec.States.Select(state => spec.Graph.Derivative(rate, state.Symbol)))];
        Symbol[] symbols = [.. Traversal.Nodes(slopes).OfType<Symbol>()];
        var (tape, sampler) = (new Tape(slopes, symbols), new Sampler());
        var box = Array.ConvertAll(symbols, symbol => Bounded(spec.RangeOf(symbol)));
        List<double[][]> found = [];
        for (var sample = 0; sample < Samples; sample++)
        {
            tape.Evaluate(sampler.InsideOrOnFaces(box));
            double[][] matrix = [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, count).Select(j => tape.Value((i * count) + j)).ToArray())];
            if (matrix.All(row => row.All(Doubles.IsFinite))) found.Add(matrix);
        }

        Jacobians = found;
        var roots = found.Select(PerronRoot).OrderBy(rate => rate).ToList();
        FastestRate = roots.Count == 0 ? 0 : Digits.Nearest(roots[(int)(ShareCovered * roots.Count)], 2);
    }

    /// <summary>Those that are finite.</summary>
    public IReadOnlyList<double[][]> Jacobians { get; }

    /// <summary>ρ: the spectral radius of |∂f/∂x|, which sets how fast a tube feeds on its own width.</summary>
    public double FastestRate { get; }

    private static Interval Bounded(ValueRange range) =>
        range.IsBounded ? range.ToInterval() : new(range.ToInterval().Clamp(-1), range.ToInterval().Clamp(1));

    /// <summary>Gelfand's formula, by squaring.</summary>
    private static double PerronRoot(double[][] matrix)
    {
        double[][] power = [.. matrix.Select(row => row.Select(Math.Abs).ToArray())];
        var root = 1.0;
        for (var squaring = 0; squaring <= Squarings; squaring++)
        {
            var norm = power.Max(row => row.Max());
            if (norm == 0) return 0;
            root *= Enumerable.Range(0, squaring).Aggregate(norm, (value, _) => Math.Sqrt(value));
            power = SquareOver(power, norm);
        }

        return root;
    }

    private static double[][] SquareOver(double[][] matrix, double divisor) => Array.ConvertAll(matrix, row =>
    {
        var result = new double[row.Length];
        for (var k = 0; k < row.Length; k++)
        {
            if (row[k] == 0) continue;
            for (var j = 0; j < row.Length; j++) result[j] += row[k] / divisor * (matrix[k][j] / divisor);
        }

        return result;
    });
}
