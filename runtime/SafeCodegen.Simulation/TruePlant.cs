namespace SafeCodegen.Simulation;

/// <summary>Integrates the plant under a held input, by RK4 with as many substeps as its error estimate asks for.</summary>
internal sealed class TruePlant
{
    private const int FewestSubsteps = 4;
    private const int MostSubsteps = 4096;

    // A substep's error, relative to the largest value that the state has had.
    private const double Tolerance = 1e-8;

    // A jump in the dynamics, such as dry friction, never meets the tolerance. The finest substeps may leave this share of the state's range.
    private const double ToleranceAtJumps = 1e-5;

    // So little that the bend of a smooth plant asks for no more substeps than the tolerance does.
    private const double BendWeight = 0.005;

    private readonly IScenario _scenario;
    private readonly double[] _truth;
    private readonly double[] _width;
    private readonly double[] _size;
    private readonly double[] _k1, _k2, _k3, _k4, _next, _probe;
    private double[] _visited = [];
    private bool _canCoarsen;

    public TruePlant(IScenario scenario, double[] truth, double[] start)
    {
        (_scenario, _truth, State) = (scenario, truth, start);
        _width = [.. scenario.StateRanges.Select(range => range.High - range.Low)];
        _size = [.. start.Select((value, i) => Math.Max(Math.Abs(value), 1e-4 * _width[i]))];
        (_k1, _k2, _k3, _k4, _next, _probe) = (Vector(), Vector(), Vector(), Vector(), Vector(), Vector());

        double[] Vector() => new double[start.Length];
    }

    public double[] State { get; }

    /// <summary>How many the last sample took.</summary>
    public int Substeps { get; private set; } = FewestSubsteps;

    /// <summary>The state at the end of one of the last sample's substeps.</summary>
    public Span<double> After(int substep) => _visited.AsSpan(substep * State.Length, State.Length);

    /// <summary>False, with the state as it was, where no number of substeps gives a result to trust.</summary>
    public bool TryAdvance(ReadOnlySpan<double> input, double duration)
    {
        if (_canCoarsen && Substeps > FewestSubsteps) Substeps /= 2;
        double error;
        while (!((error = Integrate(input, duration, _size)) <= Tolerance) && Substeps < MostSubsteps) Substeps *= 2;
        if (!(error <= Tolerance || Integrate(input, duration, _width) <= ToleranceAtJumps)) return false;

        // The estimate is of fourth order in the substep, so half as many give 16 times the error.
        _canCoarsen = error < Tolerance / 32;
        After(Substeps - 1).CopyTo(State);
        for (var i = 0; i < State.Length; i++) _size[i] = Math.Max(_size[i], Math.Abs(State[i]));
        return true;
    }

    /// <returns>The largest error of a substep, relative to the scale or the state; NaN where the state is not finite.</returns>
    private double Integrate(ReadOnlySpan<double> input, double duration, double[] scale)
    {
        if (_visited.Length < Substeps * State.Length) _visited = new double[Substeps * State.Length];
        var (k1, k2, k3, k4, next) = (_k1, _k2, _k3, _k4, _next);
        var step = duration / Substeps;
        var worst = 0.0;
        Span<double> from = State;
        _scenario.Derivative(from, input, _truth, k1);
        for (var substep = 0; substep < Substeps; substep++)
        {
            _scenario.Derivative(Probe(from, step / 2, k1), input, _truth, k2);
            _scenario.Derivative(Probe(from, step / 2, k2), input, _truth, k3);
            _scenario.Derivative(Probe(from, step, k3), input, _truth, k4);
            var to = After(substep);
            for (var i = 0; i < to.Length; i++) to[i] = from[i] + (step / 6 * (k1[i] + (2 * (k2[i] + k3[i])) + k4[i]));
            _scenario.Derivative(to, input, _truth, next);
            for (var i = 0; i < to.Length; i++)
            {
                if (!double.IsFinite(to[i]) || !double.IsFinite(next[i])) return double.NaN;

                // The next slope, put in place of k4, gives a third-order result to compare with. Both may lie past a jump, which the bend shows.
                var bend = Math.Abs(k1[i] - k2[i] - k3[i] + k4[i]);
                var error = (Math.Abs(k4[i] - next[i]) + (BendWeight * bend)) / (scale[i] + Math.Abs(to[i]));
                if (error > worst) worst = error;
            }

            (k1, next) = (next, k1);
            from = to;
        }

        return worst * step / 6;
    }

    private double[] Probe(ReadOnlySpan<double> from, double step, double[] slope)
    {
        var probe = _probe;
        for (var i = 0; i < probe.Length; i++) probe[i] = from[i] + (step * slope[i]);
        return probe;
    }
}
