namespace SafeCodegen.Simulation;

/// <summary>
/// Integrates the plant under a held input, by RK4 with as many substeps as its error estimate asks for.
/// </summary>
internal sealed class TruePlant
{
    private const int FewestSubsteps = 4;
    private const int MostSubsteps = 4096;

    // The estimate of a substep's error, relative to the largest value that the state has had. It is the error of a
    // third-order result, so that of RK4 is about a hundredth of it.
    private const double Tolerance = 1e-9;

    // A jump in the dynamics, such as dry friction, never meets the tolerance. The finest substeps may leave this
    // share of the state's range.
    private const double ToleranceAtJumps = 1e-5;

    // So little that the bend of a smooth plant asks for no more substeps than the tolerance does.
    private const double BendWeight = 0.005;

    // A state that starts at 0 counts as this share of its range.
    private const double LeastSize = 1e-4;

    private readonly IDetailedScenario _scenario;
    private readonly DisturbanceSource _disturbances;
    private readonly double[] _truth;
    private readonly double[] _width;
    private readonly double[] _size;
    private readonly double[] _k2, _k3, _k4, _probe;

    // The state is the sample's start plus the way travelled since. So it is rounded once a sample, as a sensor's
    // reading is, and the difference of two samples is as exact as two doubles allow.
    private readonly double[] _travel, _travelBeforePiece;
    private SamplePath _previousPath;
    private int _substeps = FewestSubsteps;
    private bool _canCoarsen;

    public TruePlant(IDetailedScenario scenario, DisturbanceSource disturbances, double[] truth, double[] start)
    {
        (_scenario, _disturbances, _truth, State) = (scenario, disturbances, truth, start);
        _width = [.. scenario.StateRanges.Select(range => range.High - range.Low)];
        _size = [.. start.Select((value, i) => Math.Max(Math.Abs(value), LeastSize * _width[i]))];
        (_k2, _k3, _k4, _probe) = (Vector(), Vector(), Vector(), Vector());
        (_travel, _travelBeforePiece) = (Vector(), Vector());
        (Path, _previousPath) = (new(start.Length), new(start.Length));

        double[] Vector() => new double[start.Length];
    }

    public double[] State { get; }

    /// <summary>The last sample.</summary>
    public SamplePath Path { get; private set; }

    /// <summary>
    /// The first time for which <see cref="StateAt"/> answers: the start of the sample before the last.
    /// </summary>
    public double EarliestKnown => _previousPath.NodeCount > 0 ? _previousPath.Start : Path.Start;

    /// <summary>The most that one sample, or one part of it between two jumps of a disturbance, has taken.</summary>
    public int MostSubstepsTaken { get; private set; }

    public void StateAt(double time, Span<double> state) =>
        (time < Path.Start ? _previousPath : Path).StateAt(time, state);

    /// <summary>False, with the state as it was, where no number of substeps gives a result to trust.</summary>
    public bool TryAdvance(ReadOnlySpan<double> input, double from, double to)
    {
        (Path, _previousPath) = (_previousPath, Path);
        Path.Resize(0);
        Array.Clear(_travel);
        while (_disturbances.NextJump < to)
        {
            if (_disturbances.NextJump > from && !TryPiece(input, from, _disturbances.NextJump)) return false;
            from = _disturbances.NextJump;
            _disturbances.Jump();
        }

        if (!TryPiece(input, from, to)) return false;
        Path.State(Path.NodeCount - 1).CopyTo(State);
        for (var i = 0; i < State.Length; i++) _size[i] = Math.Max(_size[i], Math.Abs(State[i]));
        return true;
    }

    private bool TryPiece(ReadOnlySpan<double> input, double from, double to)
    {
        var first = Path.NodeCount;
        _travel.CopyTo(_travelBeforePiece, 0);
        if (_canCoarsen && _substeps > FewestSubsteps) _substeps /= 2;
        var error = Integrate(input, first, from, to, _size);
        while (!(error <= Tolerance) && _substeps < MostSubsteps)
        {
            _substeps *= 2;
            error = Integrate(input, first, from, to, _size);
        }

        if (!(error <= Tolerance || Integrate(input, first, from, to, _width) <= ToleranceAtJumps)) return false;

        // The estimate is of fourth order in the substep, so half as many give 16 times the error.
        _canCoarsen = error < Tolerance / 32;
        MostSubstepsTaken = Math.Max(MostSubstepsTaken, _substeps);
        return true;
    }

    /// <returns>
    /// The largest error of a substep, relative to the scale or the state; NaN where that is not finite.
    /// </returns>
    private double Integrate(ReadOnlySpan<double> input, int first, double from, double to, double[] scale)
    {
        var (path, origin, travel, k2, k3, k4) = (Path, State, _travel, _k2, _k3, _k4);
        path.Resize(first + _substeps + 1);
        _travelBeforePiece.CopyTo(travel, 0);
        path.Time(first) = from;
        for (var i = 0; i < origin.Length; i++) path.State(first)[i] = origin[i] + travel[i];
        Derivative(from, path.State(first), input, path.Slope(first));

        var step = (to - from) / _substeps;
        var worst = 0.0;
        for (var substep = 1; substep <= _substeps; substep++)
        {
            var node = first + substep;
            path.Time(node) = substep == _substeps ? to : from + (substep * step);

            // A path that jumps just as the next sample starts has not jumped in this one.
            var end = substep == _substeps ? Math.BitDecrement(to) : path.Time(node);
            var start = path.State(node - 1);
            var k1 = path.Slope(node - 1);
            Derivative(end - (step / 2), Probe(start, step / 2, k1), input, k2);
            Derivative(end - (step / 2), Probe(start, step / 2, k2), input, k3);
            Derivative(end, Probe(start, step, k3), input, k4);

            var state = path.State(node);
            var slope = path.Slope(node);
            for (var i = 0; i < state.Length; i++)
            {
                travel[i] += step / 6 * (k1[i] + (2 * (k2[i] + k3[i])) + k4[i]);
                state[i] = origin[i] + travel[i];
            }

            Derivative(end, state, input, slope);
            for (var i = 0; i < state.Length; i++)
            {
                if (!double.IsFinite(state[i]) || !double.IsFinite(slope[i])) return double.NaN;

                // The next slope, put in place of k4, gives a third-order result to compare with. Both may lie past a
                // jump, which the bend shows.
                var bend = Math.Abs(k1[i] - k2[i] - k3[i] + k4[i]);
                var error = (Math.Abs(k4[i] - slope[i]) + (BendWeight * bend)) / (scale[i] + Math.Abs(state[i]));
                if (error > worst) worst = error;
            }
        }

        return worst * step / 6;
    }

    private void Derivative(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> input, Span<double> slope) =>
        _scenario.DerivativeAt(time, state, input, _truth, _disturbances.At(time), slope);

    private double[] Probe(ReadOnlySpan<double> from, double step, ReadOnlySpan<double> slope)
    {
        var probe = _probe;
        for (var i = 0; i < probe.Length; i++) probe[i] = from[i] + (step * slope[i]);
        return probe;
    }
}
