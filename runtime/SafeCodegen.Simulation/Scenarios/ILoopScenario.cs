using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// A scenario with the flaws of a real loop: late inputs, uneven samples, missing sensors, actuators with limits of
/// their own, and values that drift or are known only roughly. Every generated scenario is one.
/// </summary>
public interface ILoopScenario : IDetailedScenario
{
    /// <summary>What the spec says of the loop.</summary>
    ControlLoop ControlLoop { get; }

    /// <summary>
    /// How far each of <see cref="ControlLoop.UncertainValues"/> is from its path, a value's rows one after another.
    /// The simulator writes them, and the members that take a time as a number add them to the paths.
    /// </summary>
    Span<double> Offsets { get; }

    /// <summary>The same, for the members that take a span of time.</summary>
    Span<Interval> OffsetBounds { get; }

    /// <summary>Holds the offsets' time derivatives over that span.</summary>
    Span<Interval> OffsetRates { get; }

    /// <summary>Where their paths put those values, in the order of <see cref="Offsets"/>.</summary>
    void UncertainValuesAt(double time, Span<double> values);

    /// <summary>Each of <see cref="ControlLoop.CoupledLimits"/>, which holds where it is not negative.</summary>
    void CoupledLimitsAt(ReadOnlySpan<double> input, Span<double> margins);
}

/// <summary>How a loop falls short of one that measures everything and acts at once. Left out, it does not.</summary>
public sealed record ControlLoop
{
    /// <summary>The seconds from a measurement until its input acts.</summary>
    public (double Low, double High) Delay { get; init; }

    /// <summary>The most that a sample's length differs from the sample time.</summary>
    public double Jitter { get; init; }

    /// <summary>The states with no sensor, each with the range that it starts in.</summary>
    public IReadOnlyList<(int State, double Low, double High)> Unmeasured { get; init; } = [];

    /// <summary>For each input: what acts before the first arrives, and its slew limit or infinity.</summary>
    public IReadOnlyList<(double Initial, double Slew)> Actuators { get; init; } = [];

    /// <summary>The names of the barriers of inputs alone.</summary>
    public IReadOnlyList<string> CoupledLimits { get; init; } = [];

    /// <summary>For each unknown, the most that it changes a second.</summary>
    public IReadOnlyList<double> UnknownDrifts { get; init; } = [];

    /// <summary>
    /// All the parameters, if one has an <c>error</c> or a <c>drift</c>; then all the columns of each such table.
    /// </summary>
    public IReadOnlyList<UncertainValue> UncertainValues { get; init; } = [];
}

/// <summary>A parameter, or a column of a table.</summary>
/// <param name="Table">An index into <see cref="ControllerInfo.Tables"/>; −1 for a parameter.</param>
/// <param name="Rows">1 for a parameter.</param>
/// <param name="Low">The least that it can be.</param>
/// <param name="High">The most that it can be.</param>
/// <param name="Error">The most that what the controller is told can be off.</param>
/// <param name="Drift">The most that it strays from its path a second; 0 where the scenario moves it instead.</param>
/// <param name="Rate">The index of the uncertain value that is its time derivative; −1 where none is.</param>
public sealed record UncertainValue(int Table, int Rows, double Low, double High, double Error, double Drift, int Rate);
