namespace SafeCodegen.Simulation;

/// <summary>The median of any numbers, in bounded memory and whatever their order.</summary>
internal sealed class Median
{
    private const int MostExactValues = 100_000;

    // Keeps the exponent and 12 bits of the mantissa, so that there are at most 4,096 values to count in each octave.
    private const long CoarseBits = -1L << 40;

    private Dictionary<double, long> _counts = [];
    private long _total;

    public bool IsExact => _total <= MostExactValues;

    public double Value => _total == 0 ? double.NaN : (AtRank((_total - 1) / 2) + AtRank(_total / 2)) / 2;

    public void Add(double value)
    {
        if (_total++ == MostExactValues)
        {
            _counts = _counts.GroupBy(entry => Coarse(entry.Key))
                .ToDictionary(group => group.Key, group => group.Sum(entry => entry.Value));
        }

        var key = IsExact ? value : Coarse(value);
        _counts[key] = _counts.GetValueOrDefault(key) + 1;
    }

    private static double Coarse(double value) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & CoarseBits);

    private double AtRank(long rank)
    {
        var passed = 0L;
        return _counts.OrderBy(entry => entry.Key).First(entry => (passed += entry.Value) > rank).Key;
    }
}
