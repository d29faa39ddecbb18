using SafeCodegen.Compiler.Specs;
using SafeCodegen.Compiler.Synthesis;

namespace SafeCodegen.Compiler.Design;

internal static class DefaultGain
{
    public static DenseMatrix? Of(Spec spec, DenseMatrix a, DenseMatrix b) => MatrixEquations.Lqr(
        a, b, spec.Controller.LqrStateWeight?.Value.ToDense() ?? Dense.Identity(a.RowCount), spec.Controller.LqrInputWeight?.Value.ToDense() ?? Dense.Identity(b.ColumnCount));
}
