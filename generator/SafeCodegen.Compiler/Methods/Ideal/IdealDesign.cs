using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Ideal;

public sealed record IdealDesign(MracBasis Shared) : MracDesign(Shared)
{
    public override ControlMethod Method => ControlMethod.Ideal;

    public override string Title => "being told the true parameters, for simulation only";

    public override bool Adapts => false;

    internal override MracLaw CreateLaw(MracFrame frame, MracState state) => new IdealLaw(frame);
}
