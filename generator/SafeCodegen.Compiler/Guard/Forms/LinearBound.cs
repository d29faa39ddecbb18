using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// A quantity over a box: it lies in Range, and within Error of Value + Σ slope·(variable − the variable's middle).
/// The error also holds a spare share of the quantity's size, which pays for the rounding of the next operation on it.
/// </summary>
internal sealed record LinearBound(Op Value, IReadOnlyList<LinearSlope> Slopes, Op Error, Op Range)
{
    /// <summary>The spare share. Sums are balanced trees, so no operation rounds more often than this allows.</summary>
    public static Op Rounding { get; } = 16 * (Op)Limit.Epsilon;

    /// <summary>A variable of the box.</summary>
    public static LinearBound Of(BoxSide side) =>
        new(side.Middle, [new(side, 1)], Rounding * (Op.Abs(side.Middle) + side.Radius), side.Range);

    /// <summary>Any value of an interval.</summary>
    public static LinearBound Plain(Op range)
    {
        var (middle, radius) = (Intervals.Middle(range), Intervals.Radius(range));
        return new(middle, [], radius + (Rounding * (Op.Abs(middle) + radius)), range);
    }

    /// <summary>Σ weight·term + Σ constants ± strays. Each weight and constant may be off by a few roundings.</summary>
    /// <param name="range">As interval arithmetic gives it.</param>
    public static LinearBound Combine(
        IReadOnlyList<(Op Weight, LinearBound Term)> terms, IReadOnlyList<Op> constants, Op strays, Op range)
    {
        var value = Op.Sum(terms.Select(each => each.Weight * each.Term.Value).Concat(constants));
        var parts = terms.SelectMany(each => each.Term.Slopes.Select(slope => slope with { Value = each.Weight * slope.Value }))
            .ToList();
        List<LinearSlope> slopes = [.. parts.GroupBy(part => part.Side.Symbol)
            .Select(group => group.First() with { Value = Op.Sum(group.Select(part => part.Value)) })];
        var error = Op.Sum(terms.Select(each => Op.Abs(each.Weight) * each.Term.Error).Append(strays));
        var size = Op.Sum([Op.Abs(value), SpreadOf(slopes), error, .. constants.Select(Op.Abs)]);
        var bound = new LinearBound(value, slopes, error + ((Rounding * size) + Limit.Tiny), range);

        // Interval arithmetic is exact where no variable stands twice.
        return slopes.Count < parts.Count ? bound.Cut() : bound;
    }

    /// <summary>The same, with a range that is no wider than the rest of it.</summary>
    public LinearBound Cut()
    {
        var reach = SpreadOf(Slopes) + Error;
        return this with { Range = Intervals.Intersect(Range, Op.Interval(Value - reach, Value + reach)) };
    }

    /// <summary>What differs from this quantity by at most an amount.</summary>
    public LinearBound Blurred(Op amount) =>
        this with { Error = Error + (amount * (1 + Rounding)), Range = Range + Intervals.Symmetric(amount) };

    public Op SlopeOn(Symbol symbol) => Slopes.FirstOrDefault(slope => slope.Side.Symbol == symbol)?.Value ?? 0;

    /// <summary>Its terms, given the form that each variable is.</summary>
    public IEnumerable<FormTerm> Terms(Func<Symbol, Op> formOf) =>
        Slopes.Select(slope => new FormTerm(formOf(slope.Side.Symbol), slope.Value, slope.Side.Middle));

    private static Op SpreadOf(IEnumerable<LinearSlope> slopes) =>
        Op.Sum(slopes.Select(slope => Op.Abs(slope.Value) * slope.Side.Radius));
}

internal sealed record LinearSlope(BoxSide Side, Op Value);

/// <summary>A variable, and the interval in which a <see cref="LinearBound"/> holds.</summary>
internal sealed record BoxSide(Symbol Symbol, Op Range)
{
    public Op Middle { get; } = Intervals.Middle(Range);

    public Op Radius { get; } = Intervals.Radius(Range);
}
