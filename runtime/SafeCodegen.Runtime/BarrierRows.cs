using System.Numerics;

namespace SafeCodegen.Runtime;

/// <summary>The rows of an <c>each</c> barrier. They can be moved and switched between steps, without allocating.</summary>
public sealed class BarrierRows
{
    private readonly double[][] _columns;
    private readonly double[] _enabled;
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
        var padded = (Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _columns = Array.ConvertAll(low, _ => new double[padded]);
        _enabled = new double[padded];
        _rowStatus = new StepStatus[Count];
        for (var row = 0; row < Count; row++)
        {
            _enabled[row] = 1;
            Set(row, values.AsSpan(row * ColumnCount, ColumnCount));
        }
    }

    /// <summary>The number of rows, on or off.</summary>
    public int Count { get; }

    /// <summary>The numbers in a row.</summary>
    public int ColumnCount => _columns.Length;

    /// <summary>
    /// Whether steps evaluate the rows with vector instructions, which they do at first where the processor has them.
    /// The two ways agree but for rounding; the scalar one does not depend on the processor's vector width.
    /// </summary>
    public bool UseVectors { get; set; } = Vector.IsHardwareAccelerated;

    /// <summary>Whether a row that is on holds a value that is out of range or not finite.</summary>
    public StepStatus Status => (_outOfRange > 0 ? StepStatus.ParameterOutOfRange : 0) | (_notFinite > 0 ? StepStatus.NotFinite : 0);

    /// <summary>For generated code: changes whenever a row moves or is switched on. It is never negative.</summary>
    public int Revision { get; private set; }

    /// <summary>For generated code: 1 for a row that is on and 0 for one that is off, padded to whole vectors.</summary>
    public ReadOnlySpan<double> Switches => _enabled;

    /// <summary>For generated code: one column, padded to whole vectors.</summary>
    public ReadOnlySpan<double> Column(int column) => _columns[column];

    /// <summary>Copies a row out.</summary>
    public void Get(int row, Span<double> values)
    {
        Require.Index(row, Count, nameof(row));
        Require.Length(values.Length, ColumnCount, nameof(values));
        for (var column = 0; column < values.Length; column++) values[column] = _columns[column][row];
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
            if (_columns[column][row] != values[column]) Revise();
            _columns[column][row] = values[column];
        }

        Tally(row, 1);
    }

    /// <summary>Whether a row counts. All do at first.</summary>
    public bool IsEnabled(int row)
    {
        Require.Index(row, Count, nameof(row));
        return _enabled[row] != 0;
    }

    /// <summary>Switches a row on or off.</summary>
    public void SetEnabled(int row, bool enabled)
    {
        Require.Index(row, Count, nameof(row));
        Tally(row, -1);
        if (enabled && _enabled[row] == 0) Revise();
        _enabled[row] = enabled ? 1 : 0;
        Tally(row, 1);
    }

    private void Revise() => Revision = Revision == int.MaxValue ? 0 : Revision + 1;

    // Counting as rows change keeps the status free of a pass over the table in every step.
    private void Tally(int row, int change)
    {
        if (_enabled[row] == 0) return;
        if ((_rowStatus[row] & StepStatus.ParameterOutOfRange) != 0) _outOfRange += change;
        if ((_rowStatus[row] & StepStatus.NotFinite) != 0) _notFinite += change;
    }
}
