using System.Numerics;
using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>What one run measured. The figures of a run that diverged cover the time before it did.</summary>
public sealed class SimulationResult
{
    private readonly long[] _stepsByFlag = new long[32];
    private readonly Sample?[] _firstByFlag = new Sample?[32];
    private StepStatus _flagsSeen;

    internal SimulationResult()
    {
    }

    /// <summary>
    /// Whether the run reached its end with no barrier crossed, no enforced range left and no
    /// <see cref="LimitBreaches"/>.
    /// </summary>
    public bool IsSafe => !Diverged && MinMargin >= 0 && MinRangeMargin >= 0 && LimitBreaches == 0;

    /// <summary>
    /// Whether the run stopped early: the state ran away or became NaN, or the plant is too fast to integrate.
    /// </summary>
    public bool Diverged { get; internal set; }

    /// <summary>The number of samples taken.</summary>
    public long Steps { get; internal set; }

    /// <summary>
    /// The least h of the spec's barriers (of the enforced ranges if it has none), between samples too. NaN counts as
    /// −∞.
    /// </summary>
    public double MinMargin => Closest.Margin;

    /// <summary>The least h of the enforced ranges, between samples too; infinity where there are none.</summary>
    public double MinRangeMargin => ClosestToRange.Margin;

    /// <summary>Where and when <see cref="MinMargin"/> was met.</summary>
    public Approach Closest { get; internal set; }

    /// <summary>Where and when <see cref="MinRangeMargin"/> was met.</summary>
    public Approach ClosestToRange { get; internal set; }

    /// <summary>The closest approach to each of <see cref="ControllerInfo.Margins"/>.</summary>
    public IReadOnlyList<Approach> Approaches { get; internal set; } = [];

    /// <summary>The closest approach to each of <see cref="ControlLoop.CoupledLimits"/>.</summary>
    public IReadOnlyList<Approach> CoupledLimits { get; internal set; } = [];

    /// <summary>The steps whose input broke a slew limit or a limit that couples inputs.</summary>
    public long LimitBreaches { get; internal set; }

    /// <summary>The first of them; null where there was none. The slew limit of u is named <c>u.slew</c>.</summary>
    public Approach? FirstLimitBreach { get; internal set; }

    /// <summary>When a barrier or an enforced range was first crossed, and which; null where none was.</summary>
    public Approach? FirstCrossing { get; internal set; }

    /// <summary>Whether something was crossed although every status until then was safe.</summary>
    public bool CrossedUnwarned => FirstCrossing is { } crossing && !(FirstUnsafeStep?.Time <= crossing.Time);

    /// <summary>
    /// Whether every margin was bounded all through the run, so that no crossing was missed. False for a scenario that
    /// is no <see cref="IMarginModel"/>, for a controller whose parameters or rows the caller has changed, and for a
    /// margin that stayed too near 0 to decide.
    /// </summary>
    public bool MarginsAreBounded { get; internal set; }

    /// <summary>
    /// The least value of each of <see cref="IDetailedScenario.Links"/> for the true plant, at the samples and half way
    /// between them.
    /// </summary>
    public IReadOnlyList<Approach> Links { get; internal set; } = [];

    /// <summary>
    /// The least of <see cref="Links"/>, and of the margins, which are first links and are followed between samples
    /// too. Infinity where the scenario has no links.
    /// </summary>
    public Approach LeastLink => LeastValues.Least(Links.Count == 0 ? [] : Links.Concat(FirstLinks));

    /// <summary>
    /// Where the controller held the plant still, short of a goal that is safe; null where it did not.
    /// </summary>
    public Stall? Stall { get; internal set; }

    /// <summary>The least h̄ at the samples.</summary>
    public double MinSoftMargin { get; internal set; } = double.PositiveInfinity;

    /// <summary>The root mean square distance from the tracked path; null where the scenario tracks none.</summary>
    public double? RmsMiss { get; internal set; }

    /// <summary>The largest |e|.</summary>
    public double MaxError { get; internal set; }

    /// <summary>Σ|r_k − r_{k−1}|₁, which jitter makes large.</summary>
    public double Variation { get; internal set; }

    /// <summary>Σ|u_k − u_{k−1}|₁. Estimates that oscillate make it large while r stays smooth.</summary>
    public double InputVariation { get; internal set; }

    /// <summary>The same, with each input in spans of its limits. Null where an input lacks a limit.</summary>
    public double? RelativeInputVariation { get; internal set; }

    /// <summary>
    /// The first step whose status was not safe; null where all were. Later ones often only follow from it.
    /// </summary>
    public (double Time, StepStatus Status)? FirstUnsafeStep { get; private set; }

    /// <summary>The largest magnitude of any input.</summary>
    public double MaxInput { get; internal set; }

    /// <summary>
    /// Whether at every sample the unknowns and the disturbances were within their ranges, and the true θ, λ and state
    /// within the controller's bounds.
    /// </summary>
    public bool TruthStayedInSets => QuantityOutOfRange is null && !TruthLeftBounds && ObserverMisses == 0;

    /// <summary>The steps after which the observer's set did not hold the true state or θ.</summary>
    public long ObserverMisses { get; internal set; }

    /// <summary>The first of them, with the quantity that it missed; null where there was none.</summary>
    public (double Time, string Name)? FirstObserverMiss { get; internal set; }

    /// <summary>
    /// The first unknown, disturbance or unmeasured start that was outside its range in the spec; null where none was.
    /// </summary>
    public string? QuantityOutOfRange { get; internal set; }

    /// <summary>The steps at which the guard found that the measurements contradict the spec.</summary>
    public long Contradictions { get; internal set; }

    /// <summary>The most Runge-Kutta steps that one sample needed.</summary>
    public int MaxSubsteps { get; internal set; }

    /// <summary>The number of steps whose status had this flag.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not exactly one flag.</exception>
    public long StepsWith(StepStatus flag) => _stepsByFlag[Position(flag)];

    /// <summary>The first step whose status had this flag; null where none had.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not exactly one flag.</exception>
    public Sample? FirstStepWith(StepStatus flag) => _firstByFlag[Position(flag)];

    internal bool TruthLeftBounds { get; set; }

    private IEnumerable<Approach> FirstLinks =>
        Approaches.Select(margin => margin with { Name = $"{margin.Name} link 1" });

    internal bool HasNewFlag(StepStatus status) => (status & ~_flagsSeen) != 0;

    /// <summary>The sample must be given where the status has a new flag.</summary>
    internal void Count(double time, StepStatus status, Sample? sample)
    {
        if (!status.IsSafe()) FirstUnsafeStep ??= (time, status);
        Steps++;
        _flagsSeen |= status;
        for (var flags = (uint)status; flags != 0; flags &= flags - 1)
        {
            var position = BitOperations.TrailingZeroCount(flags);
            _stepsByFlag[position]++;
            _firstByFlag[position] ??= sample;
        }
    }

    private static int Position(StepStatus flag) => BitOperations.IsPow2((int)flag)
        ? BitOperations.Log2((uint)flag)
        : throw new ArgumentOutOfRangeException(nameof(flag), flag, "Give exactly one flag.");
}

/// <summary>The moment at which a run came closest to a boundary, or went furthest past it.</summary>
/// <param name="Name">One of <see cref="ControllerInfo.Margins"/>, or a link; null where there was none.</param>
/// <param name="Margin">Its h.</param>
/// <param name="Time">In seconds.</param>
public readonly record struct Approach(string? Name, double Margin, double Time);

/// <summary>A deadlock: from here to its end, the run got no nearer to its goal.</summary>
/// <param name="Since">In seconds.</param>
/// <param name="State">Where the plant stood at the end.</param>
/// <param name="Nearest">The barrier or enforced range with the least margin there; null where there is none.</param>
public sealed record Stall(double Since, IReadOnlyList<double> State, string? Nearest);
