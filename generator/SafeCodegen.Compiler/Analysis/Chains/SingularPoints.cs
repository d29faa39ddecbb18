using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Looks inside the ranges for states at which the plant or a barrier is undefined, or a chain jumps.</summary>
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
        foreach (var determinant in spec.Plant.Determinants) new Solvability(spec, diagnostics, _budget).Check(determinant);
    }

    public void Check(Chain chain)
    {
        if (chain.Barrier is not { } barrier) return;
        var domain = new Domain(spec, barrier.Table);
        var search = new DomainSearch(domain, _budget);
        CheckJumps(_scratch.Copy(chain), barrier, domain);

        // The pieces of one barrier share the rest.
        if (!_checked.Add(barrier)) return;
        CheckOperations(barrier.Operations, search);
        if (barrier.Divisor is not { } divisor) return;

        Report(search.NotPositive(_scratch.Copy(divisor.Value), []), Rules.DivisorNotPositive, divisor.Span,
            "divisor is not positive", "which would turn the barrier round. Use one such as sqrt(1 + ...^2)");
    }

    private static bool IsInside(SourceSpan inner, SourceSpan? outer) =>
        outer is { } span && (inner.Line, inner.Column).CompareTo((span.Line, span.Column)) >= 0
        && (inner.Line, inner.Column).CompareTo((span.EndLine, span.EndColumn)) < 0;

    private void CheckOperations(IEnumerable<WrittenOperation> operations, DomainSearch search)
    {
        foreach (var operation in operations.Where(operation => operation.Kind is not (OperationKind.Kink or OperationKind.Jump)))
        {
            var finding = search.Fault(operation.Map(_scratch.Copy));
            var (fault, remedy) = operation.Kind switch
            {
                OperationKind.Division => ("divides by zero", "Keep the divisor away from 0, as in x^2 + 1e-12"),
                OperationKind.Root => ("has an argument outside its domain", "Clamp the argument, as in sqrt(max(0, s))"),
                _ => ("takes the logarithm of a number that is not positive", "Keep the argument above 0"),
            };
            Report(finding, Rules.SingularPoint, operation.Span, fault, $"where a step could only repeat its last input. {remedy}, or narrow the ranges");
        }
    }

    private void Report(Finding finding, Rule rule, SourceSpan span, string fault, string advice)
    {
        if (finding.IsRuledOut || !_reported.Add(span)) return;
        if (finding.Witness is { } witness) diagnostics.Report(rule, span, $"This {fault} at {witness.Place}, {advice}.");
        else diagnostics.Report(Rules.DomainUnproved, span, $"No state was found at which this {fault}, but that could not be ruled out inside the ranges.");
    }

    /// <summary>A kink in one link is a jump in the next. The tip of a cone, as in hypot, matters only where the barrier allows the state to be.</summary>
    private void CheckJumps(Chain chain, BarrierSpec barrier, Domain domain)
    {
        var (link, jump) = chain.Links.SelectMany((link, i) => Continuity.Jumps(link, domain, _budget).Where(Matters).Select(call => (i, call))).FirstOrDefault();
        if (jump is null) return;
        var written = barrier.Operations
            .Where(operation => !IsInside(operation.Span, barrier.Divisor?.Span))
            .FirstOrDefault(operation => _scratch.Copy(operation.Argument) / jump.Operands[0] is Number);
        var where = $"where {Formula.Of(jump.Operands[0], 60)} = 0";
        diagnostics.Report(Rules.BarrierNotSmooth, written?.Span ?? barrier.Span, link == 0
            ? $"'{barrier.Name}' may jump {where}, and the state can cross a jump into the unsafe set unopposed. Write a continuous barrier."
            : Say($"'{barrier.Name}' has a kink {where}, and relative degree {chain.RelativeDegree}, so link {link + 1} of its chain jumps there ")
                + "and the guarantee lapses. Write one barrier for each side, as in -1 <= x <= 1, or a smooth form such as x^2 + y^2 <= 1.");

        bool Matters(Call call) => call.Function != Function.IfZero
            || Tape.Enclose(chain.Links[0].Substitute(node => node == call.Operands[0] ? node.Graph.Zero : null), domain.RangeOf).High >= 0;
    }
}
