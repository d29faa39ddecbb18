using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Tells a deadlock from a rightful stop. In both, the controller holds the plant still to the end of the run; but in a
/// deadlock the goal itself is safe.
/// </summary>
internal sealed class StallWatch(ISafeController controller, IDetailedScenario scenario, Driver driver)
{
    // The plant must have stood still for this share of the run, and for this many samples.
    private const double ShareOfRun = 0.2;
    private const int FewestSamples = 10;

    // Standing still is staying within this share of the distance to the path or, with no path, of each state's range.
    private const double StillOfMiss = 0.02;
    private const double StillOfRange = 0.005;

    // A goal is elsewhere if it is further than this share of some state's range.
    private const double ElsewhereOfRange = 0.02;

    private readonly double[] _widths = Headings.WidthsWithout(controller, scenario);
    private readonly double[] _anchor = new double[driver.Path.Length > 0 ? driver.Path.Length : scenario.Start.Count];
    private double _since;
    private long _samples;
    private long _modifiedSamples;

    public void Look(
        double time, StepStatus status, ReadOnlySpan<double> state, ReadOnlySpan<double> outputs, double miss)
    {
        var watched = outputs.IsEmpty ? state : outputs;
        var hasMoved = _samples == 0;
        for (var i = 0; i < watched.Length; i++)
        {
            hasMoved |= !(Math.Abs(watched[i] - _anchor[i])
                < (outputs.IsEmpty ? StillOfRange * _widths[i] : StillOfMiss * miss));
        }

        if (hasMoved)
        {
            watched.CopyTo(_anchor);
            (_since, _samples, _modifiedSamples) = (time, 0, 0);
        }

        _samples++;
        if ((status & StepStatus.Modified) != 0) _modifiedSamples++;
    }

    public Stall? Find(long steps, double[] state, double[] truth)
    {
        var wasHeld = _samples >= Math.Max(FewestSamples, ShareOfRun * steps) && 2 * _modifiedSamples > _samples;
        if (!wasHeld || !HasSafeGoal(steps, state, truth)) return null;
        var margins = MarginsAt(state);
        return new(_since, [.. state],
            controller.Info.Margins.Zip(margins).OrderBy(pair => pair.Second).FirstOrDefault().First);
    }

    private bool HasSafeGoal(long steps, double[] state, double[] truth)
    {
        // The state at which a tracked let would reach its path is not known, so nothing shows that the stop is
        // rightful.
        if (driver.Path.Length > scenario.TrackedStates.Count) return true;
        var goal = driver switch
        {
            { Path.Length: > 0 } => OnPath(state),
            { Drive: ScenarioDrive.Filter } => Unfiltered(steps, state, truth),
            _ => null,
        };
        return goal is not null && MarginsAt(goal).All(margin => margin > 0)
            && goal.Where((value, i) => Math.Abs(value - state[i]) > ElsewhereOfRange * _widths[i]).Any();
    }

    private double[] OnPath(double[] state)
    {
        double[] goal = [.. state];
        for (var i = 0; i < driver.Path.Length; i++) goal[scenario.TrackedStates[i]] = driver.Path[i];
        return goal;
    }

    /// <summary>
    /// Where the last sample's nominal law would take the plant in one more run; null if out of its ranges.
    /// </summary>
    private double[]? Unfiltered(long steps, double[] state, double[] truth)
    {
        var sampleTime = controller.Info.SampleTime;
        var (limits, ranges) = (scenario.InputLimits.ToArray(), scenario.StateRanges.ToArray());
        var plant = new TruePlant(scenario, new(scenario, truth, sampleTime, new()), [.. state], sampleTime);
        var input = new double[limits.Length];
        for (var k = 0L; k < steps; k++)
        {
            scenario.NominalAt((steps - 1) * sampleTime, plant.State, input);
            for (var j = 0; j < input.Length; j++) input[j] = Math.Clamp(input[j], limits[j].Low, limits[j].High);
            plant.Inputs.Send(input, k * sampleTime);
            if (!plant.TryAdvance(k * sampleTime, (k + 1) * sampleTime) || Excess(plant.State) > 1) return null;
        }

        return Excess(plant.State) > 0 ? null : plant.State;

        // In widths of a range. The way to the goal may overshoot, but one that goes far out will not come back.
        double Excess(double[] at)
        {
            var excess = 0.0;
            for (var i = 0; i < at.Length; i++)
                excess = Math.Max(excess, Math.Max(ranges[i].Low - at[i], at[i] - ranges[i].High) / _widths[i]);
            return excess;
        }
    }

    private double[] MarginsAt(double[] state)
    {
        var margins = new double[controller.Info.Margins.Count];
        controller.MarginsAt(state, margins);
        return margins;
    }
}
