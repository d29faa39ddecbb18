using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Racbf;

/// <summary>The robust adaptive control barrier function, for comparison.</summary>
internal sealed class RacbfMethod : MracMethod
{
    public override ControlMethod Name => ControlMethod.Racbf;

    protected override MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics) => new RacbfDesign(basis);
}
