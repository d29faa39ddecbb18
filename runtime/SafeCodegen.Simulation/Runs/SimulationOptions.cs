namespace SafeCodegen.Simulation;

/// <summary>How one run departs from the spec's scenario. What is left out is as the scenario says.</summary>
public sealed record SimulationOptions
{
    /// <summary>The true plant: one value for each of <see cref="IScenario.Unknowns"/>.</summary>
    public IReadOnlyList<double>? Truth { get; init; }

    /// <summary>The first state.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>For each state, the standard deviation of the Gaussian noise on its measurement.</summary>
    public IReadOnlyList<double>? Noise { get; init; }

    /// <summary>
    /// In place of the scenario's own, a nominal input that jumps between the limits about 20 times, through
    /// <c>Filter</c>. Errors, delays, jitter and drifts then sit at their bounds.
    /// </summary>
    public bool Hostile { get; init; }

    /// <summary>Decides all that is drawn: noise, errors, timing, drifts, disturbances and the hostile input.</summary>
    public long Seed { get; init; }

    /// <summary>Is given every sample, in order, and may keep it.</summary>
    public Action<Sample>? OnSample { get; init; }
}
