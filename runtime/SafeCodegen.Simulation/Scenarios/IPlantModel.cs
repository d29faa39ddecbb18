using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// A scenario that can enclose its dynamics, so that the integrator steps over no narrow force. Every generated
/// scenario is one. A disturbance that has a path follows it, whatever is passed for it.
/// </summary>
public interface IPlantModel
{
    /// <summary>The states whose motion no input affects, however indirectly.</summary>
    IReadOnlyList<int> UnreachedStates { get; }

    /// <summary>Whether x' has any operation that can switch or bend sharply. A polynomial has none.</summary>
    bool HasSharpOperations { get; }

    /// <summary>
    /// Whether, over a span of time and a box of states, every operation of x' stays on one branch and bends gently.
    /// A few samples then show all that x' does there.
    /// </summary>
    bool IsSmoothOver(
        Interval time,
        ReadOnlySpan<Interval> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<Interval> unknowns,
        ReadOnlySpan<double> disturbances);

    /// <summary>Holds every x' over them, for the states that have a sharp operation. The others get 0.</summary>
    void EncloseSharpRates(
        Interval time,
        ReadOnlySpan<Interval> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<Interval> unknowns,
        ReadOnlySpan<double> disturbances,
        Span<Interval> rates);
}
