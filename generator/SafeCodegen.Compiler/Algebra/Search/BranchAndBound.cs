namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Closes in on the maximum of an expression over a box. <see cref="Bound"/> is true at every stage, so the work can
/// stop at any time.
/// </summary>
internal sealed class BranchAndBound
{
    /// <summary>The share of a range below which a side is not split.</summary>
    private const double Resolution = 1e-12;

    /// <summary>The work of examining a box, over that of evaluating a point.</summary>
    private const int BoxCost = 25;

    private readonly Tape _tape;
    private readonly Interval[] _whole;
    private readonly Interval[] _gradient;
    private readonly Sampler _sampler = new();

    // Among equal bounds the newest comes first, which goes straight down to a singular point.
    private readonly SortedSet<Piece> _open = new(
        Comparer<Piece>.Create((a, b) => a.Bound != b.Bound ? a.Bound.CompareTo(b.Bound) : a.Order.CompareTo(b.Order)));
    private int _made;

    public BranchAndBound(Expr function, Func<Symbol, Interval> rangeOf, WorkBudget budget)
    {
        Variables = function.Symbols();
        _tape = new([function], Variables);
        _whole = [.. Variables.Select(rangeOf)];
        _gradient = new Interval[_whole.Length];
        Found = new(Centre(_whole), double.NegativeInfinity);
        Examine([.. _whole], double.PositiveInfinity, budget);
    }

    public IReadOnlyList<Symbol> Variables { get; }

    /// <summary>The best point so far, with a value that the expression reaches there even allowing for rounding.</summary>
    public Candidate Found { get; private set; }

    public double Bound => Math.Max(_open.Max?.Bound ?? double.NegativeInfinity, Found.Value);

    /// <summary>The box that holds the bound up, once it is too small to split. More work cannot help then.</summary>
    public Interval[]? Unresolved => _open.Max is { SplitAlong: < 0 } piece ? piece.Box : null;

    public bool CanImprove => _open.Count > 0 && Unresolved is null;

    public static double[] Centre(Interval[] box) => Array.ConvertAll(box, side => side.At(0.5));

    /// <summary>Splits the box with the highest bound.</summary>
    public void Refine(WorkBudget budget)
    {
        var piece = _open.Max;
        _open.Remove(piece);
        var side = piece.Box[piece.SplitAlong];
        foreach (var half in new Interval[] { new(side.Low, side.Middle), new(side.Middle, side.High) })
        {
            var box = (Interval[])piece.Box.Clone();
            box[piece.SplitAlong] = half;
            Examine(box, piece.Bound, budget);
        }
    }

    /// <summary>
    /// Raises <see cref="Found"/> by climbing from the best of some random points and of those that splitting has
    /// singled out.
    /// </summary>
    public void Search(int samples, int climbs, WorkBudget budget)
    {
        if (!CanImprove) return;
        var points = Enumerable.Range(0, samples)
            .Select(_ => _sampler.InsideOrOnFaces(_whole))
            .Prepend(Centre(_open.Max.Box))
            .Prepend(Found.Point);
        Visit(new LocalSearch(Evaluate, _whole, budget).Best(points, climbs, iterations: 40 + (25 * _whole.Length)).Point);

        double Evaluate(double[] point)
        {
            budget.Spend(_tape.Cost + (5 * point.Length));
            return _tape.Evaluate(point);
        }
    }

    private void Visit(double[] point)
    {
        if (_tape.Evaluate(point) > Found.Value && _tape.EncloseAt(point).Low is var value && value > Found.Value)
            Found = new(point, value);
    }

    private void Examine(Interval[] box, double bound, WorkBudget budget)
    {
        do
        {
            budget.Spend(((BoxCost + box.Length) * _tape.Cost) + 400);
            bound = Math.Min(bound, _tape.EncloseAffinely(box).High);
            if (bound <= Found.Value) return;
            _tape.EncloseGradient(_gradient);
        }
        while (MoveToRisingFaces(box));

        Visit(Centre(box));
        _open.Add(new(box, bound, SideToSplit(box), _made++));
    }

    /// <summary>Along a side where the slope keeps its sign, the maximum is at one end.</summary>
    private bool MoveToRisingFaces(Interval[] box)
    {
        var moved = false;
        for (var i = 0; i < box.Length; i++)
        {
            if (box[i].Width == 0 || !_gradient[i].IsBounded || (_gradient[i].Low < 0 && _gradient[i].High > 0)) continue;
            box[i] = _gradient[i].Low >= 0 ? box[i].High : box[i].Low;
            moved = true;
        }

        return moved;
    }

    /// <summary>
    /// The side along which the value can change most or, where a slope is unbounded, the one that has been split
    /// least.
    /// </summary>
    private int SideToSplit(Interval[] box)
    {
        var isSmooth = Array.TrueForAll(_gradient, slope => slope.IsBounded);
        var (best, largest) = (-1, 0.0);
        for (var i = 0; i < box.Length; i++)
        {
            if (box[i].Width <= Resolution * _whole[i].Width || box[i].Middle <= box[i].Low || box[i].Middle >= box[i].High)
                continue;
            var size = box[i].Width * (isSmooth ? _gradient[i].Magnitude : 1 / _whole[i].Width);
            if (size > largest) (best, largest) = (i, size);
        }

        return best;
    }

    private sealed record Piece(Interval[] Box, double Bound, int SplitAlong, int Order);
}
