using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <param name="Delay">Seconds from a measurement until its input acts.</param>
/// <param name="Jitter">The most that a sample's length differs from the sample time, which it is less than.</param>
/// <param name="Span">That of <c>delay</c>, or else of <c>jitter</c>.</param>
public sealed record LoopTiming(ValueRange Delay, double Jitter, SourceSpan Span)
{
    /// <summary>Samples are evenly spaced, and each input acts at once.</summary>
    public static LoopTiming Ideal { get; } = new(default, 0, SourceSpan.FileStart);

    public bool IsIdeal => Delay.High == 0 && Jitter == 0;
}
