using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Warns of a link that jumps inside the ranges, and of a corner in the boundary that a last link keeps.</summary>
internal sealed class Smoothness(Spec spec, Chain original, ScratchGraph scratch, WorkBudget budget)
{
    private const int LongestFormula = 60;

    private readonly Domain _domain = new(spec, original.Barrier?.Table);
    private readonly Chain _chain = scratch.Copy(original);

    private string Name => _chain.Margin.Name;

    /// <summary>Those of the barrier itself, without its divisor's.</summary>
    private IEnumerable<WrittenOperation> OwnOperations =>
        _chain.Barrier?.Operations.Where(operation => !IsInside(operation.Span, _chain.Barrier.Divisor?.Span)) ?? [];

    public void Report(DiagnosticBag diagnostics)
    {
        if ((FindJump() ?? FindCorner()) is { } found) diagnostics.Report(Rules.BarrierNotSmooth, found.Span, found.Value);
    }

    private static bool IsInside(SourceSpan inner, SourceSpan? outer) =>
        outer is { } span
        && (inner.Line, inner.Column).CompareTo((span.Line, span.Column)) >= 0
        && (inner.Line, inner.Column).CompareTo((span.EndLine, span.EndColumn)) < 0;

    private static string Where(Expr test) => $"where {Formula.Of(test, LongestFormula)} = 0";

    /// <summary>A kink in one link is a jump in the next.</summary>
    private Located<string>? FindJump()
    {
        var jumps = _chain.Links.SelectMany((link, i) =>
            Continuity.Jumps(link, _domain, budget).Where(Matters).Select(call => (Link: i + 1, Test: call.Operands[0])));
        if (jumps.FirstOrDefault() is not (var number, { } test)) return null;

        var own = WrittenAt(OwnOperations, test);
        if (own is null && number > 1 && WrittenAt(spec.Plant.Operations, test) is { } inPlant)
        {
            return new(
                $"This is not smooth {Where(test)}, and it acts on {original.OwnerIn(spec)} before any input does, "
                + "so a link of that chain jumps there and the guarantee lapses. "
                + "Write a smooth form, such as tanh(v/0.01) for sign(v), or cover the term by a disturbance.",
                inPlant);
        }

        var message = number == 1
            ? $"'{Name}' may jump {Where(test)}, and the state can cross a jump into the unsafe set unopposed. "
                + "Write a continuous barrier."
            : Say($"'{Name}' has a kink {Where(test)}, and relative degree {_chain.RelativeDegree}, ")
                + Say($"so link {number} of its chain jumps there ")
                + "and the guarantee lapses. Write one barrier for each side, as in -1 <= x <= 1, "
                + "or a smooth form such as x^2 + y^2 <= 1.";
        return new(message, own ?? original.SpanIn(spec));
    }

    /// <summary>The tip of a cone, as in hypot, matters only where the barrier allows the state to be.</summary>
    private bool Matters(Call call)
    {
        if (call.Function != Function.IfZero) return true;
        var marginAtTip = _chain.Links[0].Substitute(call.Operands[0], call.Graph.Zero);
        return Tape.Enclose(marginAtTip, _domain.RangeOf).High >= 0;
    }

    /// <summary>
    /// At a corner of the safe set, a law that follows one side's gradient is carried out across the other side.
    /// </summary>
    private Located<string>? FindCorner()
    {
        if (_chain.RelativeDegree > 1 || !OwnOperations.Any(operation => !operation.HasDomain)) return null;

        var (link, search) = (_chain.LastLink, new DomainSearch(_domain, budget));
        var breaks = Slopes.Gradient(link).SelectMany(slope => Continuity.Switches(slope, test => test.States().Count > 0))
            .Select(call => call.Operands[0])
            .ToList();
        var onOrPastBoundary = new BranchCondition(link, IsEquality: false, Holds: false);
        var corner = Traversal.Nodes([link]).OfType<Call>().Reverse()
            .Select(call => (Call: call, Test: TestOf(call)))
            .Where(kink => kink.Test is { IsZero: false } test && breaks.Any(other => other / test is Number)
                && !BendsOutwards(kink.Call))
            .Select(kink => kink.Test!)
            .FirstOrDefault(test => !search.Zero(test, [onOrPastBoundary]).IsRuledOut);
        return corner is null ? null : new(
            $"'{Name}' has a corner {Where(corner)}, and a law that follows one side's slope can leave through the other. "
            + "Write one barrier for each side, as in -1 <= x <= 1. "
            + "A plain min, max or abs is split for you unless one of the paper's "
            + "methods is named; with one, add 'combine: separate'.",
            WrittenAt(OwnOperations, corner) ?? original.SpanIn(spec));
    }

    private static Expr? TestOf(Call call) => call.Function switch
    {
        Function.Abs or Function.IfPositive => call.Operands[0],
        Function.Min or Function.Max => call.Operands[0] - call.Operands[1],
        _ => null,
    };

    /// <summary>
    /// Where the link is the larger of two sides, as in |x| ≥ 1, either side's slope is a lower bound, which is safe.
    /// </summary>
    private bool BendsOutwards(Call kink)
    {
        if (kink.Function == Function.IfPositive) return false;
        var standIn = kink.Graph.Symbol("kink", SymbolRole.Auxiliary, 0);
        var slope = kink.Graph.Derivative(_chain.LastLink.Substitute(kink, standIn), standIn);
        var range = Tape.Enclose(slope.Substitute(standIn, kink), _domain.RangeOf);
        return kink.Function == Function.Min ? range.High <= 0 : range.Low >= 0;
    }

    private SourceSpan? WrittenAt(IEnumerable<WrittenOperation> operations, Expr test) =>
        operations.FirstOrDefault(operation => scratch.Copy(operation.Argument) / test is Number)?.Span;
}
