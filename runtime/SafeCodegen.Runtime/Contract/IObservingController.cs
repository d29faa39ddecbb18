namespace SafeCodegen.Runtime;

/// <summary>
/// A controller with an observer, which keeps a set that surely holds the true state. It ignores the places of
/// unmeasured states in what it is given, NaN included.
/// </summary>
public interface IObservingController : ISafeController
{
    /// <summary>The lower corner of the box around the observer's set, at the last step's measurement.</summary>
    ReadOnlySpan<double> StateLow { get; }

    /// <summary>The upper corner of that box.</summary>
    ReadOnlySpan<double> StateHigh { get; }

    /// <summary>Says that the app applied this input, and not the one that the last step returned.</summary>
    /// <exception cref="ArgumentException">The span has the wrong length.</exception>
    void SetAppliedInput(ReadOnlySpan<double> input);
}
