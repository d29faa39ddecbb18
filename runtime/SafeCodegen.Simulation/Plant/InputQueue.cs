namespace SafeCodegen.Simulation;

/// <summary>The inputs on their way to the plant. They arrive in the order in which they were sent.</summary>
internal sealed class InputQueue(double[] initial)
{
    private readonly Queue<(double Arrival, double[] Input)> _sent = [];
    private readonly Stack<double[]> _spare = [];
    private double _lastArrival;

    public double[] Acting { get; private set; } = initial;

    /// <summary>In seconds; infinity where none is on its way.</summary>
    public double NextArrival => _sent.TryPeek(out var next) ? next.Arrival : double.PositiveInfinity;

    public void Send(ReadOnlySpan<double> input, double arrival)
    {
        var copy = _spare.TryPop(out var spare) ? spare : new double[input.Length];
        input.CopyTo(copy);
        _lastArrival = Math.Max(_lastArrival, arrival);
        _sent.Enqueue((_lastArrival, copy));
    }

    public void DeliverUntil(double time)
    {
        while (NextArrival <= time)
        {
            _spare.Push(Acting);
            Acting = _sent.Dequeue().Input;
        }
    }
}
