using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// Finds the barriers that a step which is otherwise safe cannot be expected to cross. Its row or its second link gives
/// h' ≥ −αh, so along the model's line a convex h stays above h + Δt·h' ≥ (1 − αΔt)·h.
/// </summary>
internal static class RowCover
{
    /// <param name="rowAlpha">α of the rows, which is the first of a chain with one link.</param>
    public static bool Covers(Spec spec, Chain chain, double rowAlpha)
    {
        if (chain.ClassKIn(spec) is not null) return false;
        var alpha = chain.RelativeDegree == 1 ? rowAlpha : chain.AlphaIn(spec).Value[0].Value;
        return alpha * spec.SampleTime.Value <= 1 && Convexity.IsShown(spec, chain);
    }
}
