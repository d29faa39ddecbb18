using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

/// <summary>
/// For generated code: numbered affine forms c + Σ gₖ·ξₖ ± e over shared symbols ξₖ ∈ [−1, 1], each with an interval
/// that also holds its quantity. Rounding goes into e. It allocates only when it is constructed.
/// </summary>
public sealed partial class AffineForms
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // The vectors that a loop keeps in registers.
    private const int Block = 4;

    // Rounds up the result of a few operations on numbers that are not negative.
    private const double Up = 1 + (4 * Epsilon);

    private readonly Form[] _forms;
    private readonly Vector<double>[] _slopes;
    private readonly int _symbolCount, _reservedCount, _rowLength;
    private int _spareRow;

    /// <param name="count">How many forms there are. Each starts as 0.</param>
    /// <param name="symbolCount">How many symbols they share.</param>
    /// <param name="reservedCount">The first symbols, which <see cref="Reduce"/> leaves alone.</param>
    public AffineForms(int count, int symbolCount, int reservedCount)
    {
        (_symbolCount, _reservedCount) = (symbolCount, reservedCount);
        var perBlock = Block * Vector<double>.Count;
        _rowLength = (symbolCount + perBlock - 1) / perBlock * Block;
        _slopes = new Vector<double>[(count + 1) * _rowLength];
        _forms = new Form[count];
        for (var form = 0; form < count; form++) _forms[form].Row = form * _rowLength;
        _spareRow = count * _rowLength;
        _terms = new Term[count];
        _losses = new Vector<double>[_rowLength];
        (_freed, _candidates, _ranked) = (new int[count], new int[symbolCount], new int[symbolCount]);
        _candidateLosses = new double[symbolCount];
    }

    /// <summary>Holds the form's quantity.</summary>
    [MethodImpl(Inline)]
    public Interval Range(int form) => _forms[form].Range;

    /// <summary>c.</summary>
    public double Centre(int form) => _forms[form].Centre;

    /// <summary>gₖ.</summary>
    [MethodImpl(Inline)]
    public double Slope(int form, int symbol) => Numbers[Place(_forms[form].Row, symbol)];

    /// <summary>Makes a form of an interval, with no symbol.</summary>
    public void Set(int form, Interval range)
    {
        ref var target = ref _forms[form];
        if (target.Spread != 0) _slopes.AsSpan(target.Row, _rowLength).Clear();
        (target.Centre, target.Error) = (Interval.Middle(range), RadiusOf(range));
        (target.Spread, target.Range) = (0, range);
    }

    /// <summary>Copies a run of forms to another, which does not overlap it.</summary>
    public void Copy(int to, int from, int count)
    {
        for (var i = 0; i < count; i++)
        {
            var (source, row) = (_forms[from + i], _forms[to + i].Row);
            _slopes.AsSpan(source.Row, _rowLength).CopyTo(_slopes.AsSpan(row, _rowLength));
            _forms[to + i] = source with { Row = row };
        }
    }

    /// <summary>Exchanges two runs of forms, without moving their slopes.</summary>
    public void Swap(int first, int second, int count)
    {
        for (var i = 0; i < count; i++) (_forms[first + i], _forms[second + i]) = (_forms[second + i], _forms[first + i]);
    }

    /// <summary>For a quantity that may have changed by an amount, and is known to be within limits.</summary>
    public void Widen(int form, double amount, Interval limits)
    {
        ref var target = ref _forms[form];
        target.Error = (target.Error + amount) * Up;
        target.Range = Interval.Intersect(target.Range + Interval.Between(-amount, amount), limits);
    }

    private Span<double> Numbers => MemoryMarshal.Cast<Vector<double>, double>(_slopes.AsSpan());

    [MethodImpl(Inline)]
    private static int Place(int row, int symbol) => (row * Vector<double>.Count) + symbol;

    [MethodImpl(Inline)]
    private static double RadiusOf(Interval range) =>
        Greater(range.High - Interval.Middle(range), Interval.Middle(range) - range.Low) * Up;

    [MethodImpl(Inline)]
    private static Interval Around(double centre, double radius) =>
        Interval.Between(centre - (radius * Up), centre + (radius * Up));

    private struct Form
    {
        public double Centre, Error;

        /// <summary>At least Σ |gₖ|.</summary>
        public double Spread;
        public Interval Range;

        /// <summary>Where its slopes start.</summary>
        public int Row;
    }
}
