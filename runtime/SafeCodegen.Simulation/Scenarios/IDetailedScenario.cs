namespace SafeCodegen.Simulation;

/// <summary>
/// A scenario with all that a spec can describe: a nominal control law, disturbances, sensor errors, and a plant that
/// changes with time. Every generated scenario is one. The simulator calls these members in place of
/// <see cref="IScenario.Derivative"/> and <see cref="IScenario.TrackedStates"/>.
/// </summary>
public interface IDetailedScenario : IScenario
{
    /// <summary>Which of the controller's calls the scenario goes through.</summary>
    ScenarioDrive Drive { get; }

    /// <summary>How many states and <c>let</c>s stand under <c>track</c>.</summary>
    int OutputCount { get; }

    /// <summary>How many derivatives of the path <see cref="PathAt"/> gives.</summary>
    int PathOrder { get; }

    /// <summary>Each input's limits; infinite where it has none.</summary>
    IReadOnlyList<(double Low, double High)> InputLimits { get; }

    /// <summary>For each state, the most that its measurement can be off.</summary>
    IReadOnlyList<double> SensorErrors { get; }

    /// <summary>What may change at any moment.</summary>
    IReadOnlyList<Disturbance> Disturbances { get; }

    /// <summary>The name of every link of every chain: ψ₂ of <c>wall</c> is <c>wall link 2</c>.</summary>
    IReadOnlyList<string> Links { get; }

    /// <summary>x' of the true plant, with the parameters where their paths put them at this time.</summary>
    void DerivativeAt(
        double time,
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<double> unknowns,
        ReadOnlySpan<double> disturbances,
        Span<double> derivative);

    /// <summary>Writes the disturbances that have a path, and leaves the others as they are.</summary>
    void DisturbancesAt(double time, Span<double> disturbances);

    /// <summary>Where the outputs should be; and the first derivative of each, then the second, and so on.</summary>
    void PathAt(double time, Span<double> setPoint, Span<double> derivatives);

    /// <summary>Where the outputs are.</summary>
    void OutputsAt(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> unknowns, Span<double> outputs);

    /// <summary>The input of the user's own control law, at a measured state.</summary>
    void NominalAt(double time, ReadOnlySpan<double> state, Span<double> input);

    /// <summary>Each of <see cref="Links"/> for the true plant. A table gives its least row.</summary>
    void LinksAt(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> unknowns, Span<double> links);
}

/// <summary>The call of the controller that a scenario makes at each sample.</summary>
public enum ScenarioDrive
{
    /// <summary><c>Step</c>, with the reference of <see cref="IScenario.Wish"/>.</summary>
    Step,

    /// <summary><c>Track</c>, with <see cref="IDetailedScenario.PathAt"/>.</summary>
    Track,

    /// <summary><c>Filter</c>, with <see cref="IDetailedScenario.NominalAt"/>.</summary>
    Filter,
}

/// <summary>One disturbance of the plant.</summary>
/// <param name="Name">Its name in the spec.</param>
/// <param name="Low">The least that it can be.</param>
/// <param name="High">The most that it can be.</param>
/// <param name="HasPath">Whether the scenario says how it moves. If not, it jumps between its ends.</param>
public sealed record Disturbance(string Name, double Low, double High, bool HasPath);
