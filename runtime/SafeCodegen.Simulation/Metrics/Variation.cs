namespace SafeCodegen.Simulation;

/// <summary>Σ|v_k − v_{k−1}| for each element of a vector.</summary>
internal sealed class Variation(int length)
{
    private readonly double[] _last = new double[length];
    private readonly double[] _sums = new double[length];
    private bool _hasLast;

    public double Total => _sums.Sum();

    public void Add(ReadOnlySpan<double> values)
    {
        for (var i = 0; _hasLast && i < values.Length; i++) _sums[i] += Math.Abs(values[i] - _last[i]);
        values.CopyTo(_last);
        _hasLast = true;
    }

    /// <summary>The total with each element in spans of its limits; null where one is not finite.</summary>
    public double? InSpansOf(IReadOnlyList<(double Low, double High)> limits) =>
        limits.All(limit => double.IsFinite(limit.High - limit.Low))
            ? _sums.Zip(limits, (sum, limit) => sum / (limit.High - limit.Low)).Sum()
            : null;
}
