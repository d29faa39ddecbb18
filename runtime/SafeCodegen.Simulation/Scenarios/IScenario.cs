using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// A spec's true plant and its <c>scenario</c>. The generator writes one, <c>NameScenario</c>, in
/// every project that references this package. An instance serves one thread.
/// </summary>
public interface IScenario
{
    /// <summary>In seconds.</summary>
    double Duration { get; }

    /// <summary>The first state.</summary>
    IReadOnlyList<double> Start { get; }

    /// <summary>Each state's range in the spec.</summary>
    IReadOnlyList<(double Low, double High)> StateRanges { get; }

    /// <summary>What the controller is not told, under the spec's names.</summary>
    IReadOnlyList<UnknownQuantity> Unknowns { get; }

    /// <summary>Where Θ is not a box: the set that holds the first unknowns, one for each element of θ.</summary>
    IParameterSet? ThetaSet { get; }

    /// <summary>
    /// The indices of the states under <c>track</c>; empty where the scenario has none.
    /// </summary>
    IReadOnlyList<int> TrackedStates { get; }

    /// <summary>x' of the true plant.</summary>
    void Derivative(
        ReadOnlySpan<double> state, ReadOnlySpan<double> input, ReadOnlySpan<double> unknowns, Span<double> derivative);

    /// <summary>The θ and λ that these unknowns amount to.</summary>
    void MatchedParameters(ReadOnlySpan<double> unknowns, Span<double> theta, Span<double> lambda);

    /// <summary>r*, and where the tracked states should be.</summary>
    void Wish(double time, Span<double> reference, Span<double> path);

    /// <summary>Sets the controller's parameters and table rows to their values at this time.</summary>
    void Move(double time, ISafeController controller);
}

/// <summary>One unknown of the plant.</summary>
/// <param name="Name">Its name in the spec.</param>
/// <param name="Low">The least that it can be.</param>
/// <param name="High">The most that it can be.</param>
/// <param name="Truth">Its value in the scenario.</param>
public sealed record UnknownQuantity(string Name, double Low, double High, double Truth);
