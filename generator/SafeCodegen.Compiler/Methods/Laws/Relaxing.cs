using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>ρ, which fades the constraint out between inner and outer. The laws divide by it, and are skipped where it is 0.</summary>
internal sealed class Relaxing(ControllerModel model, Op inner)
{
    /// <summary>ρ is 0 from this h̄ on. Where inner has grown past outer, ρ = 1 wins.</summary>
    public Op Reach { get; } = model.Tuning.Relax is null ? Op.Infinity
        : inner.IsFixed ? RelaxOuter
        : Op.Greater(inner, RelaxOuter);

    /// <summary>(δ − αh̄)/ρ: the least rate of h̄ that the constraint allows.</summary>
    public Op LeastRate(Routine code, Op softMargin)
    {
        var inverseRho = model.Tuning.Relax is null ? 1 : code.Let("inverseRho", Op.Select(softMargin <= inner, 1, (RelaxOuter - inner) / (RelaxOuter - softMargin)));
        return code.Let("leastRate", (Delta - (Alpha * softMargin)) * inverseRho);
    }
}
