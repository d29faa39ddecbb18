namespace SafeCodegen.Runtime;

/// <summary>A controller whose spec has a <c>backup</c>: a way out that it proves over a horizon.</summary>
public interface IBackupController : IObservingController
{
    /// <summary>The seconds that the last proved plan still covers.</summary>
    double Reserve { get; }

    /// <summary>
    /// The lower corners of the last plan's sets: a whole state for each of up to 8 even moments that end at the
    /// horizon.
    /// </summary>
    ReadOnlySpan<double> PlanLow { get; }

    /// <summary>Their upper corners.</summary>
    ReadOnlySpan<double> PlanHigh { get; }

    /// <summary>
    /// Why the last step made no plan: an index into <see cref="ControllerInfo.Margins"/>; their count where the set
    /// could not be enclosed; or one more where no input meets all margins at once. Negative after a plan.
    /// </summary>
    int BlockedBy { get; }

    /// <summary>How many seconds into the horizon that was.</summary>
    double BlockedAfter { get; }
}
