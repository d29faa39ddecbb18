using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>One step of a run. Vectors are in the spec's order.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="State">The true state, without the measurement's error and noise.</param>
/// <param name="Input">u as the step returned it. It acts from its arrival until the next one arrives.</param>
/// <param name="Status">What the step returned.</param>
/// <param name="SoftMargin">h̄ at the true state.</param>
/// <param name="Margins">Each h of <see cref="ControllerInfo.Margins"/> at the true state.</param>
/// <param name="Path">Where the tracked outputs should be.</param>
/// <param name="Wish">The nominal reference r*, or the nominal input where the run goes through <c>Filter</c>.</param>
/// <param name="Reference">r.</param>
/// <param name="ErrorNorm">|e|.</param>
/// <param name="Caution">Δ or β.</param>
/// <param name="Theta">θ̂ and its bounds, after the step.</param>
/// <param name="Lambda">λ̂ and its bounds, after the step.</param>
public sealed record Sample(
    double Time,
    IReadOnlyList<double> State,
    IReadOnlyList<double> Input,
    StepStatus Status,
    double SoftMargin,
    IReadOnlyList<double> Margins,
    IReadOnlyList<double> Path,
    IReadOnlyList<double> Wish,
    IReadOnlyList<double> Reference,
    double ErrorNorm,
    double Caution,
    IReadOnlyList<Estimate> Theta,
    IReadOnlyList<Estimate> Lambda)
{
    /// <summary>After an unproved step: those of <see cref="ControllerInfo.Margins"/> that it did not prove.</summary>
    public IReadOnlyList<string> UnprovedBarriers { get; init; } = [];

    /// <summary>The state as the sensors read it. The controller was not given those that have no sensor.</summary>
    public IReadOnlyList<double> Measured { get; init; } = [];

    /// <summary>Where the tracked outputs are.</summary>
    public IReadOnlyList<double> Outputs { get; init; } = [];

    /// <summary>Each of <see cref="IDetailedScenario.Disturbances"/>.</summary>
    public IReadOnlyList<double> Disturbances { get; init; } = [];

    /// <summary>Each of <see cref="IDetailedScenario.Links"/>, for the true plant.</summary>
    public IReadOnlyList<double> Links { get; init; } = [];

    /// <summary>Each of <see cref="IScenario.Unknowns"/>, which may drift.</summary>
    public IReadOnlyList<double> Unknowns { get; init; } = [];

    /// <summary>How far the true parameters and rows have drifted, as <see cref="ILoopScenario.Offsets"/>.</summary>
    public IReadOnlyList<double> Offsets { get; init; } = [];

    /// <summary>The observer's set after the step, and its middle. Empty where there is no observer.</summary>
    public IReadOnlyList<Estimate> Observed { get; init; } = [];

    /// <summary><see cref="IBackupController.Reserve"/> after the step; null where there is no backup.</summary>
    public double? Reserve { get; init; }

    /// <summary>The last plan's sets, as <see cref="IBackupController.PlanLow"/>. Empty without a backup.</summary>
    public IReadOnlyList<Estimate> Plan { get; init; } = [];

    /// <summary>Why the step made no plan, as <see cref="IBackupController.BlockedBy"/>; otherwise null.</summary>
    public (int By, double After)? Blocked { get; init; }
}

/// <summary>What a controller believes of a state, or of one element of θ or λ.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Low">The least that the truth can be.</param>
/// <param name="High">The most that the truth can be.</param>
public readonly record struct Estimate(double Value, double Low, double High);
