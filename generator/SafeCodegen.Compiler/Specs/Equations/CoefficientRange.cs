using SafeCodegen.Compiler.Bounds;
using SafeCodegen.Compiler.Specs.Sections;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Specs.Equations;

/// <summary>
/// The values that an expression takes as the unknowns run through their ranges. Where it is monotone, as k/m is, the ends are exact.
/// Otherwise branch and bound encloses them from outside.
/// </summary>
internal sealed class CoefficientRange
{
    private const int MostSplits = 500;
    private const int MostWork = 2_000_000;
    private const double Tightness = 1e-9;

    private readonly Expr _value;
    private readonly IReadOnlyList<Symbol> _symbols;
    private readonly IReadOnlyList<Uncertain> _unknowns;
    private readonly ExactRange[] _ranges;
    private readonly Tape _tape;

    private CoefficientRange(Expr value, IReadOnlyList<Uncertain> unknowns)
    {
        (_value, _unknowns, _symbols) = (value, unknowns, value.Symbols());
        _ranges = [.. _symbols.Select(symbol => unknowns[symbol.Index].Range)];
        _tape = new([value], _symbols);
    }

    /// <summary>An end that has no bound is infinite.</summary>
    public static ValueRange Of(Expr value, IReadOnlyList<Uncertain> unknowns) => new(0 - Largest(-value, unknowns), Largest(value, unknowns) + 0);

    private static double Largest(Expr value, IReadOnlyList<Uncertain> unknowns) => value.IsConstant ? value.Value : new CoefficientRange(value, unknowns).Largest();

    private double Largest()
    {
        Interval[] whole = [.. _ranges.Select(range => new Interval(range.Low.Value, range.High.Value))];
        var boxes = new List<(Interval[] Box, double Bound)> { Narrow(whole) };
        if (boxes[0].Box.Any(side => side.Width == 0)) return OnFace(boxes[0].Box);

        var reached = double.NegativeInfinity;
        for (var splits = Math.Min(MostSplits, MostWork / (3 * _tape.Cost) / _symbols.Count); splits > 0; splits--)
        {
            var top = boxes.Aggregate((a, b) => b.Bound > a.Bound ? b : a);
            if (_tape.Evaluate([.. top.Box.Select(side => side.Middle)]) is var middle && middle > reached) reached = middle;
            if (top.Bound - reached <= Tightness * Math.Abs(reached) && !double.IsInfinity(reached)) break;
            var axis = Enumerable.Range(0, whole.Length).OrderByDescending(i => top.Box[i].Width / whole[i].Width).First();
            var cut = top.Box[axis];
            boxes.Remove(top);
            foreach (var half in new[] { cut with { High = cut.Middle }, cut with { Low = cut.Middle } })
                boxes.Add(Narrow([.. top.Box.Select((side, i) => i == axis ? half : side)]));
        }

        return boxes.Max(box => box.Bound);
    }

    /// <summary>Moves to the high side of the box along each unknown in which the value is monotone there.</summary>
    private (Interval[] Box, double Bound) Narrow(Interval[] box)
    {
        while (true)
        {
            var range = _tape.Enclose(box);
            if (!range.IsBounded) return (box, range.High);
            var slopes = new Interval[box.Length];
            _tape.EncloseGradient(slopes);
            Interval[] narrowed = [.. box.Select((side, i) => slopes[i].Low >= 0 ? side.High : slopes[i].High <= 0 ? side.Low : side)];
            if (narrowed.SequenceEqual(box)) return (box, range.High);
            box = narrowed;
        }
    }

    /// <summary>Puts in the exact ends of the ranges that the box has narrowed to, and bounds what is left.</summary>
    private double OnFace(Interval[] face)
    {
        var ends = Enumerable.Range(0, face.Length).Where(i => face[i].Width == 0)
            .ToDictionary(i => (Expr)_symbols[i], i => face[i].Low == _ranges[i].Low.Value ? _ranges[i].Low : _ranges[i].High);
        var exact = Largest(_value.Substitute(node => ends.TryGetValue(node, out var end) ? end : null), _unknowns);

        // A simulation of this corner computes the value in doubles, which may land a rounding further out.
        var largest = Math.Max(exact, _tape.Evaluate([.. face.Select(side => side.Middle)]));
        return double.IsNaN(largest) ? double.PositiveInfinity : largest;
    }
}
