using System.Numerics;
using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>What one run measured. The figures of a run that diverged cover the time before it did.</summary>
public sealed class SimulationResult
{
    private readonly long[] _stepsByFlag = new long[32];

    internal SimulationResult()
    {
    }

    /// <summary>Whether the run reached its end with no barrier crossed and no enforced range left.</summary>
    public bool IsSafe => !Diverged && MinMargin >= 0 && MinRangeMargin >= 0;

    /// <summary>Whether the run stopped early: the state ran away or became NaN, or the plant is too fast to integrate.</summary>
    public bool Diverged { get; internal set; }

    /// <summary>The number of samples taken.</summary>
    public long Steps { get; internal set; }

    /// <summary>The least h of the spec's barriers (of the enforced ranges if it has none), between samples too. NaN counts as −∞.</summary>
    public double MinMargin => Closest.Margin;

    /// <summary>The least h of the enforced ranges, between samples too; infinity where there are none.</summary>
    public double MinRangeMargin => ClosestToRange.Margin;

    /// <summary>Where and when <see cref="MinMargin"/> was met.</summary>
    public Approach Closest { get; internal set; }

    /// <summary>Where and when <see cref="MinRangeMargin"/> was met.</summary>
    public Approach ClosestToRange { get; internal set; }

    /// <summary>The closest approach to each of <see cref="ControllerInfo.Margins"/>.</summary>
    public IReadOnlyList<Approach> Approaches { get; internal set; } = [];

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

    /// <summary>The first step whose status was not safe; null where all were. Later ones often only follow from it.</summary>
    public (double Time, StepStatus Status)? FirstUnsafeStep { get; private set; }

    /// <summary>The largest magnitude of any input.</summary>
    public double MaxInput { get; internal set; }

    /// <summary>Whether the true θ and λ were within the controller's bounds at every sample.</summary>
    public bool TruthStayedInSets { get; internal set; } = true;

    /// <summary>The most Runge-Kutta steps that one sample needed.</summary>
    public int MaxSubsteps { get; internal set; }

    /// <summary>The number of steps whose status had this flag.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not exactly one flag.</exception>
    public long StepsWith(StepStatus flag) =>
        BitOperations.IsPow2((int)flag)
            ? _stepsByFlag[BitOperations.Log2((uint)flag)]
            : throw new ArgumentOutOfRangeException(nameof(flag), flag, "Give exactly one flag.");

    internal void Count(double time, StepStatus status)
    {
        if (!status.IsSafe()) FirstUnsafeStep ??= (time, status);
        Steps++;
        for (var flags = (uint)status; flags != 0; flags &= flags - 1) _stepsByFlag[BitOperations.TrailingZeroCount(flags)]++;
    }
}

/// <summary>The moment at which a run came closest to a boundary, or went furthest past it.</summary>
/// <param name="Name">One of <see cref="ControllerInfo.Margins"/>; null where there was no boundary.</param>
/// <param name="Margin">Its h.</param>
/// <param name="Time">In seconds.</param>
public readonly record struct Approach(string? Name, double Margin, double Time);
