using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Adds the rules of thumb that bear on a design. No guarantee rests on them.</summary>
internal static class Advisor
{
    /// <summary>The searches that only a report has the time for.</summary>
    public static Room? Survey(ControllerDesign design, ConditionList conditions, CancellationToken cancellation)
    {
        if (design.Guard is { Guarantee: Guarantee.Always }) new RangeAdvice(design, cancellation).AddTo(conditions);
        return RoomAdvice.Check(design, conditions, cancellation);
    }

    public static void Check(ControllerDesign design, ConditionList conditions, CancellationToken cancellation)
    {
        SamplingAdvice.CheckAlphas(design, conditions);
        if (design.Law is not MracDesign law) return;

        var alphas = new AlphaAdvice(law, design);
        if (law.UsesScaledLinks) new ScaleAdvice(law, design, alphas).AddTo(conditions);
        alphas.AddTo(conditions);
        if (!law.Adapts) return;

        SamplingAdvice.CheckGamma(law, conditions);
        if (LearningAdvice.Check(law, cancellation) is { } learning) conditions.Add(learning, null);
    }
}
