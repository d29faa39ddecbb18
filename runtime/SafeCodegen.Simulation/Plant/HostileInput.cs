namespace SafeCodegen.Simulation;

/// <summary>A nominal input that jumps between the corners of the limits at seeded samples.</summary>
internal sealed class HostileInput
{
    private const double JumpsInARun = 20;

    // In place of a missing limit: the input that would take a state across its whole range in this many samples.
    private const double SamplesToCrossARange = 10;
    private const int StatesProbed = 16;

    private readonly SeededRandom _random;
    private readonly (double Low, double High)[] _extremes;
    private readonly bool[] _isHigh;
    private readonly double _jumpChance;

    public HostileInput(IDetailedScenario scenario, double sampleTime, long seed)
    {
        _random = new(seed, (long)RandomStream.HostileInput);
        _extremes = [.. scenario.InputLimits.Select((_, input) => Extremes(scenario, sampleTime, input))];
        _isHigh = [.. _extremes.Select(_ => _random.NextUniform() < 0.5)];
        _jumpChance = JumpsInARun * sampleTime / scenario.Duration;
    }

    public void Next(Span<double> nominal)
    {
        if (_random.NextUniform() < _jumpChance)
        {
            var surelyFlipped = (int)(_random.NextUniform() * _isHigh.Length);
            for (var j = 0; j < _isHigh.Length; j++) _isHigh[j] ^= j == surelyFlipped || _random.NextUniform() < 0.5;
        }

        for (var j = 0; j < _isHigh.Length; j++) nominal[j] = _isHigh[j] ? _extremes[j].High : _extremes[j].Low;
    }

    private static (double Low, double High) Extremes(IDetailedScenario scenario, double sampleTime, int input)
    {
        var (low, high) = scenario.InputLimits[input];
        if (double.IsFinite(low) && double.IsFinite(high)) return (low, high);
        var authority = Authority(scenario, input);
        var large = authority > 0 ? 1 / (authority * SamplesToCrossARange * sampleTime) : 1;
        return (double.IsFinite(low) ? low : Math.Min(high, 0) - large,
            double.IsFinite(high) ? high : Math.Max(low, 0) + large);
    }

    /// <summary>
    /// The most widths of its range a second that a unit of the input moves any state, at a median state.
    /// </summary>
    private static double Authority(IDetailedScenario scenario, int input)
    {
        var ranges = scenario.StateRanges;
        double[] unknowns = [.. scenario.Unknowns.Select(unknown => unknown.Truth)];
        double[] disturbances = [.. scenario.Disturbances.Select(each => (each.Low + each.High) / 2)];
        var (none, unit) = (new double[scenario.InputLimits.Count], new double[scenario.InputLimits.Count]);
        var (idle, driven) = (new double[ranges.Count], new double[ranges.Count]);
        unit[input] = 1;

        // The same states in every run, so that a campaign has one size of input.
        var random = new SeededRandom(seed: 0);
        List<double> found = [];
        for (var probe = 0; probe < StatesProbed; probe++)
        {
            double[] state = [.. ranges.Select(range => range.Low + (random.NextUniform() * (range.High - range.Low)))];
            scenario.DerivativeAt(0, state, none, unknowns, disturbances, idle);
            scenario.DerivativeAt(0, state, unit, unknowns, disturbances, driven);
            var authority = ranges.Select((range, i) => Math.Abs(driven[i] - idle[i]) / (range.High - range.Low)).Max();
            if (double.IsFinite(authority) && authority > 0) found.Add(authority);
        }

        return found.Order().ElementAtOrDefault(found.Count / 2);
    }
}
