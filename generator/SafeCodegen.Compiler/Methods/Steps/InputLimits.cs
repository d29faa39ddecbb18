using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The inputs' limits as values. One that an input lacks is infinite.</summary>
internal static class InputLimits
{
    public static (Op Low, Op High) Of(InputSpec input) =>
        (Op.Bound(input.Limits?.Low ?? double.NegativeInfinity), Op.Bound(input.Limits?.High ?? double.PositiveInfinity));

    public static Op AnyIsReached(Spec spec, IReadOnlyList<Op> values) => Op.Any(spec.Inputs.Select(Of).Select((limits, j) =>
        (limits.Low.Kind == OpKind.Constant ? values[j] <= limits.Low : Op.False)
        | (limits.High.Kind == OpKind.Constant ? values[j] >= limits.High : Op.False)));
}
