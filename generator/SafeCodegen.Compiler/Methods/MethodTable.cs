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
