using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>ρ, which fades the constraint out between inner and outer. The laws divide by it, and are skipped where it is 0.</summary>
/// <param name="band">Null where ρ = 1 everywhere.</param>
internal sealed class Fading(Relaxation? band, Op inner)
{
    /// <summary>ρ is 0 from this h̄ on. Where inner has grown past outer, ρ = 1 wins.</summary>
    public Op End { get; } = band is null ? Op.Infinity : inner.IsFixed ? RelaxOuter : Op.Greater(inner, RelaxOuter);

    /// <summary>(δ − αh̄)/ρ: the least rate of h̄ that the constraint allows.</summary>
    public Op LeastRate(Routine code, Op softMargin)
    {
        var inverseRho = band is null ? 1 : Op.Select(softMargin <= inner, 1, (RelaxOuter - inner) / (RelaxOuter - softMargin));
        return code.Let("leastRate", (Delta - (Alpha * softMargin)) * code.Let("inverseRho", inverseRho));
    }
}
