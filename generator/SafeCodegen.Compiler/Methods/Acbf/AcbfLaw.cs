using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Mrac;

namespace SafeCodegen.Compiler.Methods.Acbf;

/// <summary>The adaptive control barrier function: within D of the boundary, the last link may not fall.</summary>
internal sealed class AcbfLaw(MracFrame frame, MracState state, AcbfDesign design) : SecondEstimateLaw(frame, state, design)
{
    private readonly double _standoff = design.Standoff;

    protected override string Formula => "The constraint q·z ≥ 0, with q = max(0, 2(D − h))∇h.";

    protected override Op Weight(Op lastLink) => Op.Greater(2 * (_standoff - lastLink), 0);

    protected override Op Floor(Op lastLink, Estimates theta, Estimates lambda) => 0;
}
