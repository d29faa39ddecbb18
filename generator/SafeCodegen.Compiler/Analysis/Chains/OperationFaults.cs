using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

internal static class OperationFaults
{
    /// <summary>
    /// Whether a written operation leaves its domain somewhere in the ranges. A kink or a jump has none to leave.
    /// </summary>
    public static Finding Fault(this DomainSearch search, WrittenOperation operation) => operation.Kind switch
    {
        OperationKind.Division => search.Zero(operation.Argument, operation.Conditions),
        OperationKind.Root => search.Negative(operation.Argument, operation.Conditions),
        OperationKind.Logarithm => search.NotPositive(operation.Argument, operation.Conditions),
        _ => new(IsRuledOut: true, null),
    };
}
