using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Acbf;

public sealed record AcbfDesign(MracBasis Shared) : SecondEstimateDesign(Shared)
{
    public override ControlMethod Method => ControlMethod.Acbf;

    public override string Title => "an adaptive control barrier function (aCBF)";

    /// <summary>None: within <see cref="Standoff"/> of the boundary the last link may not fall at all.</summary>
    public override double? ConstraintRate => null;

    /// <summary>D, which covers the error of the first estimates.</summary>
    public double Standoff => Math.Sqrt(Uncertainty.GuessDistanceSquared / (2 * GammaSafety));

    internal override MracLaw CreateLaw(MracFrame frame, MracState state) => new AcbfLaw(frame, state, this);
}
