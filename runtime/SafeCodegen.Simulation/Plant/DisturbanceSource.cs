namespace SafeCodegen.Simulation;

/// <summary>Moves each disturbance along its path or, where it has none, between its ends at seeded times.</summary>
internal sealed class DisturbanceSource
{
    // A slow plant suffers most from long holds and a measured derivative from short ones, so the time between jumps
    // is log-uniform between these. That makes about 20 jumps in a run of a thousand samples.
    private const double ShortestHoldInSamples = 0.5;
    private const double LongestHoldInRuns = 1.0 / 3;

    private readonly IDetailedScenario _scenario;
    private readonly Disturbance[] _disturbances;
    private readonly SeededRandom _random;
    private readonly double[] _ends, _easings, _values;
    private readonly double[] _jumpTimes;
    private readonly double _shortestHold;
    private readonly double _longestHold;
    private readonly bool _hasPaths;

    public DisturbanceSource(IDetailedScenario scenario, double sampleTime, long seed)
    {
        _scenario = scenario;
        _disturbances = [.. scenario.Disturbances];
        _random = new(seed, (long)RandomStream.Disturbances);
        _shortestHold = ShortestHoldInSamples * sampleTime;
        _longestHold = Math.Max(sampleTime, LongestHoldInRuns * scenario.Duration);
        _hasPaths = _disturbances.Any(disturbance => disturbance.HasPath);
        _ends = [.. _disturbances.Select(each => _random.NextUniform() < 0.5 ? each.Low : each.High)];
        (_easings, _values) = (new double[_ends.Length], [.. _ends]);
        Drawn = [.. Enumerable.Range(0, _ends.Length).Where(i => !_disturbances[i].HasPath)];
        _jumpTimes = [.. _disturbances.Select(each => each.HasPath ? double.PositiveInfinity : NextHold())];
        NextJump = _jumpTimes.DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    /// <summary>The indices of those with no path.</summary>
    public int[] Drawn { get; }

    /// <summary>In seconds; infinity where nothing jumps.</summary>
    public double NextJump { get; private set; }

    /// <summary>The values at a time between the last jump and the next.</summary>
    public ReadOnlySpan<double> At(double time)
    {
        if (_hasPaths) _scenario.DisturbancesAt(time, _values);
        return _values;
    }

    /// <summary>The name of a disturbance whose path is outside its range at this time, or null.</summary>
    public string? OutOfRangeAt(double time)
    {
        var values = At(time);
        for (var i = 0; i < values.Length; i++)
        {
            if (!Ranges.Holds(values[i], _disturbances[i].Low, _disturbances[i].High)) return _disturbances[i].Name;
        }

        return null;
    }

    public void Jump()
    {
        var i = Array.IndexOf(_jumpTimes, NextJump);
        _ends[i] = OtherEnd(i);
        Ease(i, 0);
        _jumpTimes[i] += NextHold();
        NextJump = _jumpTimes.Min();
    }

    public double EasingOf(int disturbance) => _easings[disturbance];

    /// <summary>Moves a drawn disturbance a share of the way from the end that it is at to the other.</summary>
    public void Ease(int disturbance, double share)
    {
        var (low, high) = (_disturbances[disturbance].Low, _disturbances[disturbance].High);
        _easings[disturbance] = share;
        _values[disturbance] = Ranges.Between(low, high, _ends[disturbance] == low ? share : 1 - share);
    }

    public void EaseNone()
    {
        foreach (var i in Drawn) Ease(i, 0);
    }

    private double OtherEnd(int i) => _ends[i] == _disturbances[i].Low ? _disturbances[i].High : _disturbances[i].Low;

    private double NextHold() => _shortestHold * Math.Pow(_longestHold / _shortestHold, _random.NextUniform());
}
