using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Compiler.Algebra.Euclidean;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Questions of rank about a matrix of expressions, answered at points of the ranges. Columns are scaled by their usual
/// size, so that units do not matter. These are searches and not proofs: safety never rests on them.
/// </summary>
internal sealed class SampledRows
{
    private const int PointsSampled = 12;
    private const int Climbs = 3;
    private const int ClimbSteps = 60;

    /// <summary>A row this near to the span of others, for its length, differs from them only by rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>A row this much nearer to that span than it usually is counts as having fallen into it.</summary>
    private const double Collapsed = 1e-5;

    private readonly Domain _domain;
    private readonly List<Symbol> _symbols;
    private readonly Tape _tape;
    private readonly int _rowCount;
    private readonly double[] _columnSizes;
    private readonly List<double[]> _points;

    /// <summary>By row: the largest distance from the span of the rows before it.</summary>
    private readonly double[] _usualDistances;

    public SampledRows(IReadOnlyList<IReadOnlyList<Expr>> rows, Domain domain)
    {
        var entries = rows.SelectMany(row => row).ToList();
        (_domain, _rowCount) = (domain, rows.Count);
        _symbols = [.. Traversal.Nodes(entries).OfType<Symbol>().OrderBy(symbol => (Expr)symbol, CanonicalOrder.Instance)];
        _tape = new(entries, _symbols);
        _columnSizes = [.. rows[0].Select(_ => 1.0)];

        var (sampler, box) = (new Sampler(), domain.BoxOf(_symbols));
        var tried = Enumerable.Range(0, _symbols.Count == 0 ? 1 : PointsSampled).Select(_ => sampler.Inside(box));
        _points = [.. tried.Where(point => RowsAt(point).All(row => Length(row).IsFinite()))];
        var unscaled = _points.SelectMany(RowsAt).ToList();
        _columnSizes = [.. _columnSizes.Select((_, j) => unscaled.Select(row => Math.Abs(row[j])).Append(0).Max())
            .Select(size => size > 0 ? size : 1)];

        var distances = _points.ConvertAll(point => Orthogonalize(RowsAt(point), []));
        _usualDistances = [.. rows.Select((_, i) => distances.Select(byRow => byRow[i]).Append(0).Max())];
    }

    /// <summary>The first row that is a combination of those before it at every point.</summary>
    public int? FirstDependent => Array.IndexOf(_usualDistances, 0) is >= 0 and var row ? row : null;

    public bool IsSingularAt(Func<Symbol, double> valueOf) => Independence([.. _symbols.Select(valueOf)]) < Collapsed;

    public Witness? FindSingularPoint(WorkBudget budget)
    {
        if (_symbols.Count == 0) return null;
        var search = new LocalSearch(Dependence, _domain.BoxOf(_symbols), budget);
        var found = search.Best(_points, Climbs, ClimbSteps);
        return Independence(found.Point) < Collapsed
            ? Witness.Of(found with { Point = Rounded(found.Point) }, _symbols, _domain)
            : null;

        // The square is smooth at a singular point.
        double Dependence(double[] point)
        {
            budget.Spend(_tape.Cost + ((long)_rowCount * _rowCount * _columnSizes.Length));
            return -Math.Pow(Independence(point), 2);
        }
    }

    /// <summary>The columns whose unit vectors are combinations of the rows at every point.</summary>
    public ISet<int> UnitVectorsInSpan()
    {
        var inSpan = new HashSet<int>(Enumerable.Range(0, _columnSizes.Length));
        foreach (var point in _points)
        {
            List<double[]> axes = [];
            Orthogonalize(RowsAt(point), axes);
            inSpan.RemoveWhere(column => axes.Sum(axis => axis[column] * axis[column]) < 1 - Rounding);
        }

        return inSpan;
    }

    /// <summary>Gram–Schmidt. Gives each row's distance from the span of those before it, and 0 for rounding.</summary>
    private static double[] Orthogonalize(IEnumerable<double[]> rows, List<double[]> axes) => [.. rows.Select(row =>
    {
        var rest = axes.Aggregate(row, (left, axis) => Moved(left, -Dot(left, axis), axis));
        var distance = Length(rest);
        if (distance <= Rounding * Length(row)) return 0;
        axes.Add(Array.ConvertAll(rest, entry => entry / distance));
        return distance;
    })];

    /// <summary>A search ends only near a singular point, and one at 0 should read as 0.</summary>
    private double[] Rounded(double[] point) =>
        [.. point.Zip(_symbols, (value, symbol) =>
            Math.Abs(value) < Collapsed * _domain.RangeOf(symbol).Width ? 0 : value)];

    private double Independence(double[] point) =>
        Orthogonalize(RowsAt(point), []).Zip(_usualDistances, (distance, usual) => distance / usual).Min();

    private List<double[]> RowsAt(double[] point)
    {
        _tape.Evaluate(point);
        var width = _columnSizes.Length;
        return [.. Enumerable.Range(0, _rowCount)
            .Select(i => _columnSizes.Select((size, j) => _tape.Value((i * width) + j) / size).ToArray())];
    }
}
