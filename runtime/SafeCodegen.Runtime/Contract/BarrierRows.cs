using System.Numerics;
using System.Runtime.CompilerServices;

namespace SafeCodegen.Runtime;

/// <summary>The rows of an <c>each</c> barrier. They can be moved and switched between steps, without allocating.</summary>
public sealed class BarrierRows
{
    /// <summary>One padded column after another, then the floors, and last the switches.</summary>
    private readonly double[] _cells;
    private readonly double[] _low;
    private readonly double[] _high;
    private readonly StepStatus[] _rowStatus;
    private int _outOfRange;
    private int _notFinite;

    /// <summary>Called by generated code, with each column's range and the values row by row.</summary>
    public BarrierRows(double[] low, double[] high, double[] values)
    {
        (_low, _high) = (low, high);
        Count = values.Length / low.Length;
        _cells = new double[(ColumnCount + 2) * Padded(Count)];
        _cells.AsSpan(ColumnCount * Padded(Count), Padded(Count)).Fill(double.PositiveInfinity);
        _rowStatus = new StepStatus[Count];
        for (var row = 0; row < Count; row++)
        {
            Switch(row, true);
            Set(row, values.AsSpan(row * ColumnCount, ColumnCount));
        }
    }

    /// <summary>The number of rows, on or off.</summary>
    public int Count { get; }

    /// <summary>The numbers in a row.</summary>
    public int ColumnCount => _low.Length;

    /// <summary>
    /// Whether steps evaluate the rows with vector instructions, which they do at first where the processor has them.
    /// The two ways agree but for rounding; the scalar one does not depend on the processor's vector width.
    /// </summary>
    public bool UseVectors { get; set; } = Vector.IsHardwareAccelerated;

    /// <summary>Whether a row that is on holds a value that is out of range or not finite.</summary>
    public StepStatus Status { get; private set; }

    /// <summary>For generated code: changes whenever a row moves or is switched on. It is never negative.</summary>
    public int Revision { get; private set; }

    /// <summary>For generated code: 1 for a row that is on and 0 for one that is off, padded to whole vectors.</summary>
    public ReadOnlySpan<double> Switches => _cells.AsSpan((ColumnCount + 1) * Padded(Count));

    /// <summary>For generated code: one column, padded to whole vectors.</summary>
    public ReadOnlySpan<double> Column(int column) => _cells.AsSpan(0, ColumnCount * Padded(Count)).Slice(column * Padded(Count), Padded(Count));

    /// <summary>
    /// For generated code: one column. After the last come the floors: −∞ for a row that is on, and +∞ for one that is off.
    /// It gives <see cref="Count"/> as a constant, from which the JIT sees that a loop over the rows needs no bounds checks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Column(int column, int count) => _cells.AsSpan(column * Padded(count), count);

    /// <summary>As <see cref="Column(int, int)"/>, in whole vectors. The rows that fill the last one are off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vector<double>> ColumnInLanes(int column, int count) =>
        StepMath.InLanes(_cells.AsSpan(column * Padded(count), Padded(count)));

    /// <summary>Copies a row out.</summary>
    public void Get(int row, Span<double> values)
    {
        Require.Index(row, Count, nameof(row));
        Require.Length(values.Length, ColumnCount, nameof(values));
        for (var column = 0; column < values.Length; column++) values[column] = Cell(column, row);
    }

    /// <summary>Moves a row. A value that is out of range or not finite shows in the status of the steps that follow.</summary>
    public void Set(int row, ReadOnlySpan<double> values)
    {
        Require.Index(row, Count, nameof(row));
        Require.Length(values.Length, ColumnCount, nameof(values));
        Tally(row, -1);
        _rowStatus[row] = Require.StatusOf(values, _low, _high);
        for (var column = 0; column < values.Length; column++)
        {
            if (Cell(column, row) != values[column]) Revise();
            Cell(column, row) = values[column];
        }

        Tally(row, 1);
    }

    /// <summary>Whether a row counts. All do at first.</summary>
    public bool IsEnabled(int row)
    {
        Require.Index(row, Count, nameof(row));
        return IsOn(row);
    }

    /// <summary>Switches a row on or off.</summary>
    public void SetEnabled(int row, bool enabled)
    {
        Require.Index(row, Count, nameof(row));
        Tally(row, -1);
        if (enabled && !IsOn(row)) Revise();
        Switch(row, enabled);
        Tally(row, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Padded(int count) => (count + Vector<double>.Count - 1) & -Vector<double>.Count;

    private ref double Cell(int column, int row) => ref _cells[(column * Padded(Count)) + row];

    private bool IsOn(int row) => Switches[row] != 0;

    private void Switch(int row, bool isOn) =>
        (Cell(ColumnCount, row), Cell(ColumnCount + 1, row)) = isOn ? (double.NegativeInfinity, 1) : (double.PositiveInfinity, 0);

    private void Revise() => Revision = Revision == int.MaxValue ? 0 : Revision + 1;

    // Counting as rows change keeps the status free of a pass over the table in every step.
    private void Tally(int row, int change)
    {
        if (!IsOn(row)) return;
        if ((_rowStatus[row] & StepStatus.ParameterOutOfRange) != 0) _outOfRange += change;
        if ((_rowStatus[row] & StepStatus.NotFinite) != 0) _notFinite += change;
        Status = (_outOfRange > 0 ? StepStatus.ParameterOutOfRange : 0) | (_notFinite > 0 ? StepStatus.NotFinite : 0);
    }
}
