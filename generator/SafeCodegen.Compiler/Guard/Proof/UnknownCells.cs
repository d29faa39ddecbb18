using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Θ cut into cells. An unknown that stands several times in one entry of the plant, as in an inverted mass matrix,
/// makes its enclosure far too wide; the hull over a few cells is not.
/// </summary>
internal sealed record UnknownCells
{
    private readonly GuardedPlant _plant;
    private int[] _cuts;

    /// <summary>All of Θ, as one cell.</summary>
    public UnknownCells(GuardedPlant plant) => (_plant, _cuts) = (plant, [.. plant.Spec.Plant.Unknowns.Select(_ => 1)]);

    public int Count => _cuts.Aggregate(1, (count, cuts) => count * cuts);

    /// <summary>Whether enclosures over all of Θ at once, though loose, are of some use.</summary>
    public bool IsTolerableUncut { get; init; } = true;

    /// <summary>Whether a constant differs between the cells.</summary>
    public bool Varies(Expr constant) =>
        constant.Symbols().Any(symbol => symbol.Role == SymbolRole.Unknown && _cuts[symbol.Index] > 1);

    /// <summary>Of an unknown or a disturbance. Neighbouring cells overlap by their rounding.</summary>
    public Interval RangeOf(Symbol symbol, int cell)
    {
        var plant = _plant.Spec.Plant;
        var exact = symbol.Role == SymbolRole.Unknown
            ? plant.Unknowns[symbol.Index].ExactRange
            : plant.Disturbances[symbol.Index].ExactRange;
        var (low, high) = (Tape.Enclose(exact.Low, _ => default), Tape.Enclose(exact.High, _ => default));
        if (symbol.Role == SymbolRole.Disturbance) return Interval.Hull(low, high);
        var cuts = _cuts[symbol.Index];
        var part = cell / _cuts.Take(symbol.Index).Aggregate(1, (count, earlier) => count * earlier) % cuts;
        return Interval.Hull(At(part), At(part + 1));

        Interval At(int edge) => (low * (1 - ((double)edge / cuts))) + (high * ((double)edge / cuts));
    }

    /// <summary>With every cell halved along one unknown.</summary>
    public UnknownCells Cut(int unknown) =>
        this with { _cuts = [.. _cuts.Select((cuts, k) => k == unknown ? 2 * cuts : cuts)] };
}
