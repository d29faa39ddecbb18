using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// The parameters and table rows of one run. They drift from their paths, and the controller is told them with errors.
/// </summary>
internal sealed class UncertainValues
{
    private readonly IScenario _scenario;
    private readonly ILoopScenario? _loop;
    private readonly UncertainValue[] _values;
    private readonly Drift.Drifter[] _slots;
    private readonly Drift _drift;
    private readonly Sensors _sensors;
    private readonly double[] _paths, _given, _row;

    // What the scenario's offsets were last written for. Margins ask for one time row after row.
    private double _shownTime = double.NaN;
    private (double Low, double High) _shownSpan = (double.NaN, double.NaN);

    public UncertainValues(IScenario scenario, SimulationOptions options)
    {
        (_scenario, _loop, _values) = (scenario, scenario as ILoopScenario, [.. scenario.Loop().UncertainValues]);
        _slots = [.. _values.SelectMany(value => Enumerable.Range(0, value.Rows).Select(row =>
            new Drift.Drifter(value.Drift, value.Low, value.High, SlotOf(value.Rate, row))))];
        _drift = new(_slots, options, RandomStream.ValueDrift, scenario.Duration);
        double[] errors = [.. _values.SelectMany(value => Enumerable.Repeat(value.Error, value.Rows))];
        _sensors = new(errors, noise: null, options, RandomStream.ValueErrors);
        (_paths, _given, _row) = (new double[_slots.Length], new double[_slots.Length], new double[_values.Length]);

        int SlotOf(int value, int row) =>
            value < 0 ? -1 : _values.Take(value).Sum(each => each.Rows) + (_values[value].Table < 0 ? 0 : row);
    }

    public bool AreToldExactly => _sensors.AreExact;

    public void BeginSample(double from, double to)
    {
        if (!_drift.Moves) return;
        _loop!.UncertainValuesAt(to, _paths);
        _drift.Begin(from, to, _paths);
    }

    public double[] OffsetsAt(double time)
    {
        if (!_drift.Moves) return [];
        Show(time);
        return [.. _loop!.Offsets];
    }

    /// <summary>Has the scenario work with the true values at a time.</summary>
    public void Show(double time)
    {
        if (_slots.Length == 0 || time == _shownTime) return;
        _drift.OffsetsAt(time, _loop!.Offsets);
        _shownTime = time;
    }

    /// <summary>The same, over a part of the last sample.</summary>
    public void Show(Interval time)
    {
        if (_slots.Length == 0 || (time.Low, time.High) == _shownSpan) return;
        _drift.Enclose(time, _loop!.OffsetBounds, _loop.OffsetRates);
        _shownSpan = (time.Low, time.High);
    }

    /// <summary>Gives the controller the true values, so that its margins are the true ones.</summary>
    public void TellTruth(double time, ISafeController controller)
    {
        _scenario.Move(time, controller);
        if (_slots.Length == 0) return;
        FindTruth(time);
        Tell(controller);
    }

    /// <summary>Gives the controller and the nominal law the values as the app's sensors read them.</summary>
    public void TellMeasured(double time, ISafeController controller)
    {
        if (AreToldExactly) return;
        FindTruth(time);
        var measured = _sensors.Measure(_given);
        for (var i = 0; i < _given.Length; i++)
        {
            // An error alone never takes a value out of its range, which the app can always clamp it to.
            var (low, high) = (Math.Min(_slots[i].Low, _given[i]), Math.Max(_slots[i].High, _given[i]));
            _given[i] = Math.Clamp(measured[i], low, high);
            _loop!.Offsets[i] = _given[i] - _paths[i];
        }

        _shownTime = double.NaN;
        Tell(controller);
    }

    private void FindTruth(double time)
    {
        Show(time);
        _loop!.UncertainValuesAt(time, _paths);
        for (var i = 0; i < _given.Length; i++)
            _given[i] = Ranges.SnapInto(_paths[i] + _loop.Offsets[i], _slots[i].Low, _slots[i].High);
    }

    private void Tell(ISafeController controller)
    {
        for (var (first, slot) = (0, 0); first < _values.Length;)
        {
            var (table, rows, columns) = (_values[first].Table, _values[first].Rows, 1);
            while (first + columns < _values.Length && _values[first + columns].Table == table) columns++;
            for (var row = 0; row < rows; row++)
            {
                for (var column = 0; column < columns; column++) _row[column] = _given[slot + (column * rows) + row];
                if (table < 0) controller.SetParameters(_row.AsSpan(0, columns));
                else controller.Table(table).Set(row, _row.AsSpan(0, columns));
            }

            (first, slot) = (first + columns, slot + (columns * rows));
        }
    }
}
