using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Proves that a class-K function increases over the values that its link takes, or gives a value at which it does not.
/// </summary>
internal sealed class ClassKCheck(Spec spec, DiagnosticBag diagnostics, WorkBudget budget)
{
    /// <summary>Stands for the size of a link that has no bound.</summary>
    private const double LargestLink = 1e9;

    /// <summary>The share of the link's size at which the function must be above 0 already.</summary>
    private const double JustAboveZero = 1e-6;

    private const int BoundingSplits = 200;

    /// <summary>False after an error.</summary>
    public bool Holds(ClassKSpec written, Expr link, BarrierTable? table)
    {
        var scratch = new ScratchGraph();
        var (function, h) = (scratch.Copy(written.Value), (Symbol)scratch.Copy(written.Link));
        var size = Size(scratch.Copy(link), table);
        var range = spec.States[0] with { Low = spec.Graph.Zero, High = spec.Graph.Number(Rational.FromDouble(size)) };
        var domain = new Domain(spec with { States = [range] }, null);
        var search = new DomainSearch(domain, budget);
        var slope = function.Graph.Derivative(function, h);

        var undefined = written.Operations.Select(operation => search.Fault(operation.Map(scratch.Copy))).ToList();
        var falling = search.Negative(slope, []);
        var outside = undefined.Select(finding => finding.Witness).FirstOrDefault(witness => witness is not null);
        var jump = Continuity.Jumps(function, domain, budget).FirstOrDefault(call => call.Function != Function.IfZero);
        var problem = outside is not null ? $"it is undefined at {outside.Location}"
            : jump is not null ? $"it may jump where {Formula.Of(jump.Operands[0], 60)} = 0"
            : falling.Witness is { } fall ? $"it falls at {(fall.At.Count == 0 ? "every h" : fall.Location)}"
            : !(function.Evaluate(_ => JustAboveZero * size) > 0) ? Say($"it is not above 0 at h = {JustAboveZero * size}")
            : null;
        if (problem is not null)
        {
            diagnostics.Report(Rules.InvalidClassK, written.Span,
                Say($"class_k must increase from h = 0 to {size}, which its link may reach inside the ranges, ")
                + $"but {problem}. Write one such as 2*h, tanh(h) or sqrt(5*h + 0.1^2) - 0.1.");
            return false;
        }

        if (!falling.IsRuledOut || undefined.Any(finding => !finding.IsRuledOut))
        {
            Warn(Say($"class_k was not seen to fall, but it could not be proved to increase from h = 0 to {size}. ")
                + "Write it more simply.");
        }
        else if (!Tape.Enclose(slope, _ => new(0, JustAboveZero * size)).IsBounded)
        {
            Warn("class_k may be infinitely steep at h = 0, so that no finite input holds the boundary. "
                + "Round it off, as in sqrt(h + 0.1^2) - 0.1.");
        }

        return true;

        void Warn(string message) => diagnostics.Report(Rules.DoubtfulClassK, written.Span, message);
    }

    /// <summary>A bound on |link| over the ranges.</summary>
    private double Size(Expr link, BarrierTable? table)
    {
        var search = new BranchAndBound(link.Graph.Call(Function.Abs, link), new Domain(spec, table).RangeOf, budget);
        for (var split = 0; split < BoundingSplits && search.CanImprove && !budget.IsSpent; split++) search.Refine(budget);
        return search.Bound is > 0 and <= double.MaxValue ? search.Bound : LargestLink;
    }
}
