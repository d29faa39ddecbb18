using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Looks inside the ranges for states at which the plant or a barrier is undefined, or a chain is not smooth.
/// </summary>
internal sealed class SingularPoints(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation)
{
    private readonly WorkBudget _budget = new(100_000_000, cancellation);
    private readonly ScratchGraph _scratch = new();
    private readonly HashSet<SourceSpan> _reported = [];
    private readonly HashSet<BarrierSpec> _checked = [];

    /// <summary>Over the ranges of the states, unknowns, disturbances and parameters.</summary>
    public void CheckPlant()
    {
        if (!UnknownDomains.Check(spec.Plant, diagnostics, cancellation)) return;
        var operations = spec.Plant.Operations.Where(operation => !UnknownDomains.Covers(operation));
        CheckOperations(operations.Select(operation => operation.Map(spec.Plant.Settle)), new(new(spec, null), _budget));
        var solvability = new Solvability(spec, diagnostics, cancellation);
        foreach (var determinant in spec.Plant.Determinants) solvability.Check(determinant);
    }

    public void Check(Chain chain)
    {
        new Smoothness(spec, chain, _scratch, _budget).Report(diagnostics);

        // The pieces of one barrier share the rest.
        if (chain.Barrier is not { } barrier || !_checked.Add(barrier)) return;
        var search = new DomainSearch(new(spec, barrier.Table), _budget);
        CheckOperations(barrier.Operations, search);
        if (barrier.Divisor is not { } divisor) return;
        Report(search.NotPositive(_scratch.Copy(divisor.Value), []), Rules.DivisorNotPositive, divisor.Span,
            "divisor is not positive", "which would turn the barrier round. Use one such as sqrt(1 + ...^2)");
    }

    private void CheckOperations(IEnumerable<WrittenOperation> operations, DomainSearch search)
    {
        foreach (var operation in operations.Where(operation => operation.HasDomain))
        {
            var (fault, remedy) = operation.Kind switch
            {
                OperationKind.Division => ("divides by zero", "Keep the divisor away from 0, as in x^2 + 1e-12"),
                OperationKind.Root => ("has an argument outside its domain", "Clamp the argument, as in sqrt(max(0, s))"),
                _ => ("takes the logarithm of a number that is not positive", "Keep the argument above 0"),
            };
            Report(search.Fault(operation.Map(_scratch.Copy)), Rules.SingularPoint, operation.Span, fault,
                $"where a step could only repeat its last input. {remedy}, or narrow the ranges");
        }
    }

    private void Report(Finding finding, Rule rule, SourceSpan span, string fault, string advice)
    {
        if (finding.IsRuledOut || _reported.Contains(span)) return;
        if (finding.Witness is { } witness)
        {
            _reported.Add(span);
            diagnostics.Report(rule, span, $"This {fault} at {witness.Location}, {advice}.");
        }
        else
        {
            diagnostics.Report(Rules.DomainUnproved, span,
                $"No state was found at which this {fault}, but that could not be ruled out inside the ranges.");
        }
    }
}
