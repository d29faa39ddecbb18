using System.Numerics;
using System.Runtime.CompilerServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

// A sum of forms is gathered term by term, and then bounded or stored.
public sealed partial class AffineForms
{
    private readonly Term[] _terms;
    private int _termCount, _addedCount;
    private double _offset, _size, _error, _spread;

    /// <summary>Starts a sum with no terms.</summary>
    [MethodImpl(Inline)]
    public void Begin() => (_termCount, _addedCount, _offset, _size, _error, _spread) = (0, 0, 0, 0, 0, 0);

    /// <summary>Adds weight·(form − about) to the sum. A sum holds no more terms than there are forms.</summary>
    [MethodImpl(Inline)]
    public void Add(int form, double weight, double about)
    {
        ref var source = ref _forms[form];
        var offset = weight * (source.Centre - about);
        _offset += offset;
        _size += Math.Abs(offset);
        _error += Math.Abs(weight) * source.Error;
        _addedCount++;
        if (source.Spread == 0) return;
        _spread += Math.Abs(weight) * source.Spread;
        _terms[_termCount++] = new(source.Row, weight);
    }

    /// <summary>The sum's slope on a symbol. <see cref="Hull"/> allows for its rounding.</summary>
    [MethodImpl(Inline)]
    public double SlopeOfSum(int symbol)
    {
        var slope = 0.0;
        foreach (var term in _terms.AsSpan(0, _termCount)) slope += term.Weight * Numbers[Place(term.Row, symbol)];
        return slope;
    }

    /// <summary>Every value of value + the sum ± error, with all its symbols free.</summary>
    public Interval Hull(double value, double error)
    {
        var centre = value + _offset;
        return Around(centre, (_termCount > 1 ? Combine() : _spread) + ErrorOfSum(centre, error));
    }

    /// <summary>Makes a form of value + the sum ± error, which is also known to lie in a range.</summary>
    public void Store(int form, double value, double error, Interval range)
    {
        var (centre, spread) = (value + _offset, Combine());
        error = ErrorOfSum(centre, error);
        range = Interval.Intersect(Around(centre, spread + error), range);

        ref var target = ref _forms[form];
        (target.Row, _spareRow) = (_spareRow, target.Row);
        (target.Centre, target.Error, target.Spread, target.Range) = (centre, error, spread, range);

        // Its symbols tell nothing that the interval does not.
        if (!(error < RadiusOf(range) && spread < double.PositiveInfinity)) Set(form, range);
    }

    [MethodImpl(Inline)]
    private double ErrorOfSum(double centre, double error)
    {
        // Once for the sum, and twice for a slope that is worked out again and takes the place of its size.
        var rounding = 1.5 * (_addedCount + 2) * Epsilon;
        return ((error + _error) * (1 + rounding)) + (rounding * (_size + _spread)) + (Epsilon * Math.Abs(centre)) + Tiny;
    }

    /// <summary>Writes the sum's slopes to the spare row, and gives at least the sum of their sizes.</summary>
    private double Combine()
    {
        var slopes = _slopes.AsSpan();
        var terms = _terms.AsSpan(0, _termCount);
        Vector<double> even = default, odd = default;
        for (var at = 0; at < _rowLength; at += Block)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            foreach (ref readonly var term in terms)
            {
                var source = slopes.Slice(term.Row + at, Block);
                var weight = new Vector<double>(term.Weight);
                a += weight * source[0];
                b += weight * source[1];
                c += weight * source[2];
                d += weight * source[3];
            }

            var target = slopes.Slice(_spareRow + at, Block);
            (target[0], target[1], target[2], target[3]) = (a, b, c, d);
            even = even + Vector.Abs(a) + Vector.Abs(c);
            odd = odd + Vector.Abs(b) + Vector.Abs(d);
        }

        return Vector.Dot(even + odd, Vector<double>.One) * (1 + (((_symbolCount / 4) + 8) * Epsilon));
    }

    private readonly struct Term(int row, double weight)
    {
        public int Row { get; } = row;

        public double Weight { get; } = weight;
    }
}
