using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>X₀: the states that a proof starts from, as a box around the point that the step is given.</summary>
/// <param name="Radii">By state.</param>
internal sealed record StartSet(IReadOnlyList<double> Radii)
{
    /// <summary>x ± ε.</summary>
    public static StartSet Measured(Spec spec) => new([.. spec.States.Select(state => state.Error?.Value ?? 0)]);

    /// <summary>The coordinates after the states are parameters, which are known exactly.</summary>
    public double RadiusOf(int coordinate) => coordinate < Radii.Count ? Radii[coordinate] : 0;

    public Op Around(Op point, int coordinate) => RadiusOf(coordinate) is > 0 and var radius
        ? IntervalLowering.Between(-radius, radius) + point
        : IntervalLowering.Near(point);
}
