using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// A divisor, root or logarithm of unknowns alone must be defined over all their ranges, or some plant is not one at
/// any state.
/// </summary>
internal static class UnknownDomains
{
    public static bool Covers(WrittenOperation operation) =>
        operation is { HasDomain: true, Conditions.Count: 0 }
        && operation.Argument.Symbols().All(symbol => symbol.Role == SymbolRole.Unknown);

    public static bool Check(PlantSpec plant, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var (ranges, errorsBefore) = (new CoefficientRange(plant.Unknowns, cancellation), diagnostics.ErrorCount);
        foreach (var operation in plant.Operations.Where(Covers))
        {
            var range = ranges.Of(operation.Argument);
            var need = operation.Kind switch
            {
                OperationKind.Division when range.Contains(0) => "a divisor must not reach 0",
                OperationKind.Root when range.Low < 0 => "this needs it to be at least 0",
                OperationKind.Logarithm when range.Low <= 0 => "a logarithm needs it to be positive",
                _ => null,
            };
            if (need is null) continue;
            diagnostics.Report(Rules.UnboundedCoefficient, operation.Span,
                $"{operation.Argument} spans {range.Describe()} over the unknowns' ranges, but {need}. Narrow the ranges.");
        }

        return diagnostics.ErrorCount == errorsBefore;
    }
}
