namespace SafeCodegen.Simulation;

/// <summary>Turns true values into measured ones, with errors within their bounds and noise on top.</summary>
internal sealed class Sensors(
    IReadOnlyList<double> errors, double[]? noise, SimulationOptions options,
    RandomStream stream = RandomStream.SensorErrors)
{
    private readonly double[] _bounds = [.. errors];
    private readonly double[] _measured = new double[errors.Count];
    private readonly bool[] _readsHigh = new bool[errors.Count];
    private readonly SeededRandom _noiseRandom = new(options.Seed, (long)RandomStream.Noise);
    private readonly SeededRandom _errorRandom = new(options.Seed, (long)stream);
    private double _flipChance = 0.5;

    public bool AreExact { get; } = noise is null && errors.All(error => error == 0);

    public ReadOnlySpan<double> Measure(ReadOnlySpan<double> state)
    {
        if (AreExact) return state;
        if (options.Hostile) _flipChance = BoundedDraw.NextMood(_errorRandom, _flipChance);
        for (var i = 0; i < _measured.Length; i++)
        {
            _measured[i] = _bounds[i] > 0 ? WithError(state[i], i) : state[i];
            if (noise is not null) _measured[i] += noise[i] * _noiseRandom.NextGaussian();
        }

        return _measured;
    }

    private double WithError(double truth, int state)
    {
        var draw = _errorRandom.NextUniform();
        if (options.Hostile) _readsHigh[state] ^= draw < _flipChance;
        var share = options.Hostile ? (_readsHigh[state] ? 1 : -1) : (2 * draw) - 1;
        var measured = truth + (share * _bounds[state]);

        // Rounding may have taken the sum just past its bound.
        if (Math.Abs(measured - truth) < _bounds[state]) return measured;
        return measured > truth ? Math.BitDecrement(measured) : Math.BitIncrement(measured);
    }
}
