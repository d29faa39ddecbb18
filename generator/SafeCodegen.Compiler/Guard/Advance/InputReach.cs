using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Where an input can be at this step: within its limits, and within its slew of the last one.</summary>
internal static class InputReach
{
    /// <summary>The most that it may change from one step to the next. Null where it may jump.</summary>
    public static double? StepOf(InputSpec input, Spec spec) => Actuators.StepOf(input, spec);

    public static Op Limit(Op value, InputSpec input) => Op.Clamp(value, InputLimits.Of(input).Low, InputLimits.Of(input).High);

    /// <param name="last">Within the limits.</param>
    public static Op Clamp(Op value, InputSpec input, Spec spec, Op last)
    {
        value = Limit(value, input);
        return StepOf(input, spec) is { } step ? Op.Clamp(value, last - step, last + step) : value;
    }
}
