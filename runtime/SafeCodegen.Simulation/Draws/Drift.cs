using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// How far some values have strayed from their paths. Each strays at a seeded speed within its drift, and turns back
/// at the ends of its range. One whose rate strays follows that too, so over a sample each offset is a polynomial.
/// </summary>
internal sealed class Drift(Drift.Drifter[] drifters, SimulationOptions options, RandomStream stream, double duration)
{
    // Enough for a position, its speed and its acceleration, and one more.
    private const int Terms = 5;
    private const double TurnsInARun = 10;

    private readonly SeededRandom _random = new(options.Seed, (long)stream);
    private readonly double[] _speeds = new double[drifters.Length];
    private double[] _terms = new double[drifters.Length * Terms], _earlierTerms = new double[drifters.Length * Terms];
    private double _earlierStart, _start, _end;

    public bool Moves { get; } = drifters.Any(drifter => drifter.MostSpeed > 0);

    /// <summary>Starts the next sample, given where the paths will be at its end.</summary>
    public void Begin(double from, double to, ReadOnlySpan<double> pathsAtEnd)
    {
        (_terms, _earlierTerms) = (_earlierTerms, _terms);
        (_earlierStart, _start, _end) = (_start, from, to);
        for (var i = 0; i < drifters.Length; i++) _terms[i * Terms] = Value(_earlierTerms, i, from - _earlierStart);
        for (var power = 1; power < Terms; power++)
        {
            for (var i = 0; i < drifters.Length; i++)
            {
                var term = drifters[i].Rate < 0 ? 0 : _terms[(drifters[i].Rate * Terms) + power - 1] / power;
                if (power == 1 && drifters[i].MostSpeed > 0)
                    term += OwnSpeed(i, pathsAtEnd[i] + _terms[i * Terms] + (term * (to - from)));
                _terms[(i * Terms) + power] = term;
            }
        }
    }

    /// <summary>In this sample or the one before. Outside them, the offsets stand still.</summary>
    public void OffsetsAt(double time, Span<double> offsets)
    {
        var (terms, start) = time < _start ? (_earlierTerms, _earlierStart) : (_terms, _start);
        for (var i = 0; i < drifters.Length; i++) offsets[i] = Value(terms, i, Math.Clamp(time, start, _end) - start);
    }

    /// <summary>Over a part of this sample.</summary>
    public void Enclose(Interval time, Span<Interval> offsets, Span<Interval> rates)
    {
        var elapsed = new Interval(Math.Max(time.Low - _start, 0), Math.Max(time.High - _start, 0));
        for (var i = 0; i < drifters.Length; i++)
        {
            var (offset, rate) = (Interval.Exactly(0), Interval.Exactly(0));
            for (var power = drifters[i].Rate < 0 ? 1 : Terms - 1; power >= 0; power--)
                (offset, rate) = ((offset * elapsed) + _terms[(i * Terms) + power], (rate * elapsed) + offset);
            (offsets[i], rates[i]) = (offset, rate);
        }
    }

    private static double Value(double[] terms, int drifter, double elapsed)
    {
        var value = 0.0;
        for (var power = Terms - 1; power >= 0; power--) value = (value * elapsed) + terms[(drifter * Terms) + power];
        return value;
    }

    /// <summary>The speed for this sample, of a value that would otherwise end it at <paramref name="end"/>.</summary>
    private double OwnSpeed(int i, double end)
    {
        var (most, length) = (drifters[i].MostSpeed, _end - _start);
        if (_start == 0 || _random.NextUniform() * duration < TurnsInARun * length)
        {
            var share = (2 * _random.NextUniform()) - 1;
            _speeds[i] = most * (options.Hostile ? Math.CopySign(1, share) : share);
        }

        var (least, greatest) = ((drifters[i].Low - end) / length, (drifters[i].High - end) / length);
        var speed = Math.Clamp(Math.Clamp(_speeds[i], least, greatest), -most, most);
        if (speed != _speeds[i]) _speeds[i] = Math.CopySign(_speeds[i], speed - _speeds[i]);
        return speed;
    }

    /// <summary>Its rate is the index of the drifter that is its time derivative, or −1.</summary>
    public readonly record struct Drifter(double MostSpeed, double Low, double High, int Rate = -1);
}
