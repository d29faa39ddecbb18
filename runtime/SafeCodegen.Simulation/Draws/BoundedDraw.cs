namespace SafeCodegen.Simulation;

/// <summary>Draws from a range, again and again: uniformly, or in a hostile run only its ends.</summary>
internal sealed class BoundedDraw(double low, double high, SimulationOptions options, RandomStream stream)
{
    // Both alternating and staying at one end can be the worst, so the chance of changing ends is itself drawn anew,
    // about once in this many draws.
    private const double DrawsOfOneMood = 50;

    private readonly SeededRandom _random = new(options.Seed, (long)stream);
    private double _flipChance = 0.5;
    private bool _isHigh;

    /// <summary>The chance of changing ends from now on: never, always or by the toss of a coin.</summary>
    public static double NextMood(SeededRandom random, double flipChance) =>
        random.NextUniform() * DrawsOfOneMood < 1 ? Math.Floor(3 * random.NextUniform()) / 2 : flipChance;

    public double Next()
    {
        if (low == high) return low;
        if (!options.Hostile) return Ranges.Between(low, high, _random.NextUniform());
        _flipChance = NextMood(_random, _flipChance);
        _isHigh ^= _random.NextUniform() < _flipChance;
        return _isHigh ? high : low;
    }
}
