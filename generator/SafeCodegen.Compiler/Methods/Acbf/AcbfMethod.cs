using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Acbf;

/// <summary>The adaptive control barrier function, for comparison.</summary>
internal sealed class AcbfMethod : MracMethod
{
    public override ControlMethod Name => ControlMethod.Acbf;

    protected override MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics) => new AcbfDesign(basis);
}
