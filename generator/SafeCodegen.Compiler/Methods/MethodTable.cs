using SafeCodegen.Compiler.Methods.Acbf;
using SafeCodegen.Compiler.Methods.Cbf;
using SafeCodegen.Compiler.Methods.Ebsb;
using SafeCodegen.Compiler.Methods.Ebsf;
using SafeCodegen.Compiler.Methods.Ideal;
using SafeCodegen.Compiler.Methods.Racbf;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

internal static class MethodTable
{
    private static readonly IMethod[] All =
    [
        new EbsfMethod(),
        new EbsbMethod(),
        new AcbfMethod(),
        new RacbfMethod(),
        new IdealMethod(),
        new CbfMethod(),
    ];

    public static IMethod Of(ControlMethod name) => All.Single(method => method.Name == name);
}
