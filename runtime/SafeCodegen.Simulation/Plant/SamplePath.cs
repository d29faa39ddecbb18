using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// The state all through one sample: between two substeps, the cubic with their states and slopes, which is as
/// accurate as they are. Two nodes share a time where the slope jumps.
/// </summary>
internal sealed class SamplePath(int states)
{
    private double[] _times = [];
    private double[] _states = [];
    private double[] _slopes = [];

    public int NodeCount { get; private set; }

    public double Start => _times[0];

    public double End => _times[NodeCount - 1];

    public ref double Time(int node) => ref _times[node];

    public Span<double> State(int node) => _states.AsSpan(node * states, states);

    public Span<double> Slope(int node) => _slopes.AsSpan(node * states, states);

    /// <summary>Keeps the nodes that it has.</summary>
    public void Resize(int nodeCount)
    {
        NodeCount = nodeCount;
        if (_times.Length >= nodeCount) return;
        Array.Resize(ref _times, nodeCount);
        Array.Resize(ref _states, nodeCount * states);
        Array.Resize(ref _slopes, nodeCount * states);
    }

    public void StateAt(double time, Span<double> state)
    {
        var node = NodeBefore(time);
        var length = _times[node + 1] - _times[node];
        var share = length > 0 ? (time - _times[node]) / length : 0;
        for (var i = 0; i < states; i++) state[i] = Piece(node, i, length).At(share);
    }

    /// <summary>Boxes that hold the state and its derivative all through a span of time.</summary>
    public void Enclose(double from, double to, Span<Interval> box, Span<Interval> velocity)
    {
        var first = NodeBefore(from);
        for (var i = 0; i < states; i++)
        {
            var (low, high) = (double.MaxValue, double.MinValue);
            var (slowest, fastest) = (double.MaxValue, double.MinValue);
            for (var node = first; node < NodeCount - 1 && (node == first || _times[node] < to); node++)
            {
                var (start, end) = (_times[node], _times[node + 1]);
                var piece = Piece(node, i, end - start);
                if (from > start || to < end)
                {
                    piece = piece.Part(
                        (Math.Max(from, start) - start) / (end - start), (Math.Min(to, end) - start) / (end - start));
                }

                piece.Widen(ref low, ref high, ref slowest, ref fastest);
            }

            box[i] = new(low, high);
            velocity[i] = new(slowest, fastest);
        }
    }

    private int NodeBefore(double time)
    {
        var (low, high) = (0, NodeCount - 2);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            if (_times[middle] <= time) low = middle;
            else high = middle - 1;
        }

        return low;
    }

    private Cubic Piece(int node, int state, double length)
    {
        var (from, to) = ((node * states) + state, ((node + 1) * states) + state);
        return new(_states[from], _states[to], _slopes[from], _slopes[to], length);
    }

    /// <summary>In Hermite's form. A share is a part of its length, from 0 to 1.</summary>
    private readonly record struct Cubic(double First, double Last, double FirstSlope, double LastSlope, double Length)
    {
        // The derivative is a parabola, with this as its middle control point.
        private double MiddleSlope => Length > 0 ? (3 * (Last - First) / Length) - FirstSlope - LastSlope : FirstSlope;

        public double At(double share)
        {
            var bend = ((1 - share) * ((Length * FirstSlope) - (Last - First)))
                - (share * ((Length * LastSlope) - (Last - First)));
            return First + (share * ((Last - First) + ((1 - share) * bend)));
        }

        public Cubic Part(double from, double to) =>
            new(At(from), At(to), SlopeAt(from), SlopeAt(to), (to - from) * Length);

        /// <summary>A curve lies within the hull of its Bézier control points.</summary>
        public void Widen(ref double low, ref double high, ref double slowest, ref double fastest)
        {
            Include(First, ref low, ref high);
            Include(First + (Length * FirstSlope / 3), ref low, ref high);
            Include(Last - (Length * LastSlope / 3), ref low, ref high);
            Include(Last, ref low, ref high);
            Include(FirstSlope, ref slowest, ref fastest);
            Include(MiddleSlope, ref slowest, ref fastest);
            Include(LastSlope, ref slowest, ref fastest);
        }

        private static void Include(double value, ref double low, ref double high)
        {
            if (value < low) low = value;
            if (value > high) high = value;
        }

        private double SlopeAt(double share) =>
            ((1 - share) * (((1 - share) * FirstSlope) + (2 * share * MiddleSlope))) + (share * share * LastSlope);
    }
}
