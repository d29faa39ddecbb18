using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Ideal;

/// <summary>The controller that knows the true plant, which the others are measured against.</summary>
internal sealed class IdealMethod : MracMethod
{
    public override ControlMethod Name => ControlMethod.Ideal;

    protected override bool CanSeparate => true;

    protected override MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics) => new IdealDesign(basis);
}
