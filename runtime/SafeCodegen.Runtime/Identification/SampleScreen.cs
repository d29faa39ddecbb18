namespace SafeCodegen.Runtime;

/// <summary>
/// Decides what least squares may learn from each sample. SMID's sets never grow again, so a glitch, a sensor's noise
/// or a small steady error must not shrink them past the truth. Every rule here only withholds information, which
/// widens the bounds.
/// </summary>
/// <param name="estimator">Where the rows go.</param>
/// <param name="rowCount">The rows in a sample.</param>
/// <param name="width">A row is the regressor and then the measurement, scaled to unit noise.</param>
/// <param name="outlierDeviations">A row this far from what was expected is a fault.</param>
internal sealed class SampleScreen(RecursiveLeastSquares estimator, int rowCount, int width, double outlierDeviations)
{
    // A row's weight is cut so that, before smoothing, it could at most double what is known.
    private const double MaxLeverage = 1;

    // A row that would add less than this part is left out. Errors that do not average away would otherwise outgrow the
    // bounds in a long run.
    private const double MinLeverage = 1e-3;

    // A sensor's error enters the measurement as a difference, and through feedback the regressor too, which biases
    // least squares. Smoothing both sides alike keeps the equation exact, and lets the differences cancel. This is the
    // newest sample's share.
    private const double Smoothing = 0.1;

    // Nothing is learned for this many samples after a fault. Its gap has then faded from the smoothing; and where the
    // noise is far above what was stated, the sets stay wide and do not shrink around the samples that happened to
    // pass.
    private const int PauseAfterFault = 30;

    // Beyond this, squares could overflow.
    private const double MaxEntry = 1e60;

    private readonly double[] _rows = new double[rowCount * width];
    private readonly double[] _smoothed = new double[rowCount * width];
    private int _pause;

    /// <summary>To be filled before each <see cref="TryLearn"/>, which overwrites it.</summary>
    public Span<double> Row(int row) => _rows.Row(row, width);

    public void Reset()
    {
        _pause = 0;
        Array.Clear(_smoothed, 0, _smoothed.Length);
    }

    /// <summary>False where the sample is a fault.</summary>
    public bool TryLearn()
    {
        for (var row = 0; row < rowCount; row++)
        {
            if (TryWeigh(Row(row))) continue;
            _pause = PauseAfterFault;
            return false;
        }

        for (var i = 0; i < _rows.Length; i++) _rows[i] = _smoothed[i] += Smoothing * (_rows[i] - _smoothed[i]);
        if (_pause > 0) _pause--;
        else AddInformativeRows();
        return true;
    }

    private bool TryWeigh(Span<double> row)
    {
        foreach (var value in row)
            if (!(Math.Abs(value) < MaxEntry)) return false;
        var leverage = estimator.Variance(row);
        var surprise = row[^1] - Dense.Dot(estimator.Mean, row);
        if (!(surprise * surprise <= outlierDeviations * outlierDeviations * (1 + leverage))) return false;
        if (leverage <= MaxLeverage) return true;

        var weight = Math.Sqrt(MaxLeverage / leverage);
        foreach (ref var value in row) value *= weight;
        return true;
    }

    private void AddInformativeRows()
    {
        var added = false;
        for (var row = 0; row < rowCount; row++)
        {
            if (estimator.Variance(Row(row)) < MinLeverage) continue;
            estimator.Add(Row(row));
            added = true;
        }

        if (added) estimator.Solve();
    }
}
