using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>The inputs' limits as values. One that an input lacks is infinite.</summary>
internal static class InputLimits
{
    public static (Op Low, Op High) Of(InputSpec input) =>
        (Op.Bound(input.Limits?.Low ?? double.NegativeInfinity), Op.Bound(input.Limits?.High ?? double.PositiveInfinity));

    public static Op AnyIsReached(Spec spec, IReadOnlyList<Op> values) =>
        Op.Any(spec.Inputs.Select(Of).Select((limits, j) => IsReached(limits.Low, limits.High, values[j])));

    private static Op IsReached(Op low, Op high, Op value) => (low.Kind == OpKind.Constant, high.Kind == OpKind.Constant) switch
    {
        (true, true) when low.Equals(-high) => Op.Abs(value) >= high,
        var (hasLow, hasHigh) => (hasLow ? value <= low : Op.False) | (hasHigh ? value >= high : Op.False),
    };
}
