using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>For how long a proof must last.</summary>
/// <param name="Period">The sample time.</param>
/// <param name="Duration">The longest that an input acts for, until the next step.</param>
internal sealed record HoldTiming(double Period, double Duration)
{
    /// <summary>
    /// Whether each input acts for just the sample time. Only then do two measurements show the plant's mean rate.
    /// </summary>
    public bool IsExact => Duration == Period;

    /// <summary><see cref="Duration"/>, as a step reads it.</summary>
    public Op Hold => IsExact ? StepConstants.SampleTime : Duration;

    public static HoldTiming OneSample(Spec spec) => new(spec.SampleTime.Value, spec.SampleTime.Value);
}
