using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Racbf;

public sealed record RacbfDesign(MracBasis Shared) : SecondEstimateDesign(Shared)
{
    public override ControlMethod Method => ControlMethod.Racbf;

    public override string Title => "a robust adaptive control barrier function (RaCBF)";

    internal override MracLaw CreateLaw(MracFrame frame, MracState state) => new RacbfLaw(frame, state, this);
}
