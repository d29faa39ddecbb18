namespace SafeCodegen.Simulation;

/// <summary>Moves the plant on by a sample, in pieces that end where an input arrives or a disturbance jumps.</summary>
internal sealed class TruePlant
{
    // A delay of whole samples ends at a later sample but for rounding, which is less than this share of the time.
    private const double SameMoment = 2e-15;

    private readonly Integrator _integrator;
    private readonly RangeKeeper _rangeKeeper;
    private SamplePath _previousPath;

    public TruePlant(IDetailedScenario scenario, TrueDynamics dynamics, double[] start, double sampleTime)
    {
        (Dynamics, State) = (dynamics, start);
        Inputs = new(scenario.Loop().InitialInput(scenario.InputLimits.Count));
        _integrator = new(dynamics, start, scenario.StateRanges);
        _rangeKeeper = new(scenario, dynamics, sampleTime);
        (Path, _previousPath) = (new(start.Length), new(start.Length));
        _rangeKeeper.Ease(0, start, Inputs.Acting);
    }

    public TrueDynamics Dynamics { get; }

    public InputQueue Inputs { get; }

    public double[] State { get; }

    /// <summary>The last sample.</summary>
    public SamplePath Path { get; private set; }

    /// <summary>
    /// The first time for which <see cref="StateAt"/> answers: the start of the sample before the last.
    /// </summary>
    public double EarliestKnown => _previousPath.NodeCount > 0 ? _previousPath.Start : Path.Start;

    public int MostSubstepsTaken => _integrator.MostSubstepsTaken;

    public void StateAt(double time, Span<double> state) =>
        (time < Path.Start ? _previousPath : Path).StateAt(time, state);

    /// <summary>False, with the state as it was, where no number of substeps gives a result to trust.</summary>
    public bool TryAdvance(double from, double to)
    {
        (Path, _previousPath) = (_previousPath, Path);
        _integrator.BeginSample(Path);
        Dynamics.BeginSample(from, to);
        var (disturbances, rounding) = (Dynamics.Disturbances, SameMoment * to);
        while (from < to)
        {
            Inputs.DeliverUntil(from + rounding);
            var end = Math.Min(disturbances.NextJump, Inputs.NextArrival < to - rounding ? Inputs.NextArrival : to);
            if (!_integrator.TryPiece(Inputs.Acting, from, end)) return false;
            from = end;
            while (disturbances.NextJump <= from) disturbances.Jump();
            _rangeKeeper.Ease(from, Path.State(Path.NodeCount - 1), Inputs.Acting);
        }

        Path.State(Path.NodeCount - 1).CopyTo(State);
        return true;
    }
}
