namespace SafeCodegen.Runtime;

/// <summary>
/// SMID: shrinks a box around ζ = (θ, λ) from samples of measurement = regressor·ζ + noise. Where that noise is
/// Gaussian and independent, the bounds are sized for a run to lose the truth with a chance below the risk; that is
/// simulated, not proved. It allocates only when it is constructed, and serves one thread.
/// </summary>
public sealed class SetIdentifier
{
    // The box keeps the tightest bounds of all updates, so each may spend only a share of the risk. Successive ones err
    // together, and a run in which the box shrinks a thousandfold has about this many separate chances to miss.
    private const double ChancesToMiss = 100;

    // The prior puts the box's corners at this part of the bounds' quantile, so that it hardly pulls on a truth that
    // lies there.
    private const double CornerQuantile = 0.25;

    // A sample this many deviations from what was expected is a fault, not noise.
    private const double OutlierDeviations = 6;

    // The bounds stay this part of the first range apart, clear of the estimator's rounding.
    private const double LeastRadius = 1e-10;

    private readonly double[] _firstLow, _firstHigh, _low, _high, _center, _halfWidth;
    private readonly double[] _regressor, _measurement;
    private readonly int[] _unknown;
    private readonly double _quantile, _precision;
    private readonly RecursiveLeastSquares _estimator;
    private readonly SampleScreen _screen;

    /// <summary>Starts from a box. An entry of zero width is known, and stays as it is.</summary>
    /// <param name="low">The box's lower corner: θ, then λ.</param>
    /// <param name="high">Its upper corner.</param>
    /// <param name="inputCount">m, the number of rows in a sample.</param>
    /// <param name="risk">Between 0 and 1.</param>
    /// <param name="noise">A measurement's standard deviation, above 0.</param>
    /// <exception cref="ArgumentException">
    /// The box is empty or unbounded, or a setting is outside its range.
    /// </exception>
    public SetIdentifier(double[] low, double[] high, int inputCount, double risk, double noise)
    {
        Require.Length(high.Length, low.Length, nameof(high));
        if (!Require.AllFinite(low) || !Require.AllFinite(high))
            throw new ArgumentException("The box must be bounded.", nameof(low));
        for (var i = 0; i < low.Length; i++) Require.Within(low, i, double.MinValue, high[i], nameof(low));
        if (risk is not (> 0 and < 1))
            throw new ArgumentOutOfRangeException(nameof(risk), "The risk must be between 0 and 1.");
        if (noise is not (> 0 and <= double.MaxValue))
            throw new ArgumentOutOfRangeException(nameof(noise), "The noise must be above 0.");

        (_firstLow, _firstHigh, _low, _high) = ([.. low], [.. high], [.. low], [.. high]);
        _halfWidth = [.. low.Select((value, i) => high[i] / 2 - value / 2)];
        _center = [.. low.Select((value, i) => value + _halfWidth[i])];
        _unknown = [.. Enumerable.Range(0, low.Length).Where(i => _halfWidth[i] > 0)];
        (_regressor, _measurement) = (new double[inputCount * low.Length], new double[inputCount]);
        _quantile = Gaussian.TwoSidedQuantile(risk / ChancesToMiss / Math.Max(1, _unknown.Length));
        _precision = 1 / noise;
        _estimator = new(_unknown.Length);
        _screen = new(_estimator, inputCount, _unknown.Length + 1, OutlierDeviations + CornerQuantile * _quantile);
        Reset();
    }

    /// <summary>
    /// For the caller to fill before an update: [−F, diag(u)], row by row. Nothing else writes to it.
    /// </summary>
    public Span<double> Regressor => _regressor;

    /// <summary>For the caller to fill before an update: one for each row.</summary>
    public Span<double> Measurement => _measurement;

    /// <summary>The lower corner of the current box.</summary>
    public ReadOnlySpan<double> Low => _low;

    /// <summary>The upper corner of the current box.</summary>
    public ReadOnlySpan<double> High => _high;

    /// <summary>Goes back to the first box.</summary>
    public void Reset()
    {
        _firstLow.CopyTo(_low, 0);
        _firstHigh.CopyTo(_high, 0);
        _screen.Reset();
        _estimator.Reset(Math.Sqrt(_unknown.Length) / (CornerQuantile * _quantile));
    }

    /// <summary>Learns from one sample, and intersects the box with the new bounds.</summary>
    /// <returns>
    /// False, with the box kept, where the bounds miss it, or where the sample is not finite or far from all that was
    /// known and so is dropped.
    /// </returns>
    public bool Update()
    {
        for (var row = 0; row < _measurement.Length; row++) Scale(row);
        if (!_screen.TryLearn()) return false;

        for (var k = 0; k < _unknown.Length; k++)
            if (!(Bound(k, -1) <= _high[_unknown[k]] && Bound(k, 1) >= _low[_unknown[k]])) return false;
        for (var k = 0; k < _unknown.Length; k++)
        {
            var i = _unknown[k];
            (_low[i], _high[i]) = (Math.Max(_low[i], Bound(k, -1)), Math.Min(_high[i], Bound(k, 1)));
        }

        return true;
    }

    // The estimator sees unit noise and each unknown on [−1, 1], so the bounds do not depend on the user's units.
    private void Scale(int row)
    {
        var given = _regressor.Row(row, _center.Length);
        var scaled = _screen.Row(row);
        for (var k = 0; k < _unknown.Length; k++) scaled[k] = given[_unknown[k]] * _halfWidth[_unknown[k]] * _precision;
        scaled[^1] = (_measurement[row] - Dense.Dot(given, _center)) * _precision;
    }

    private double Bound(int unknown, int side)
    {
        var (i, radius) = (_unknown[unknown], _quantile * _estimator.Spread[unknown] + LeastRadius);
        return _center[i] + _halfWidth[i] * (_estimator.Mean[unknown] + side * radius);
    }
}
