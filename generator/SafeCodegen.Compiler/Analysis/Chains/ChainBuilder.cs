using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Makes the chains of a spec: those of its barriers in order, then x.min and x.max for each enforced range.
/// </summary>
internal sealed class ChainBuilder(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation)
{
    private readonly PlantFlow _flow = new(spec);
    private readonly WorkBudget _budget = new(100_000_000, cancellation);

    /// <summary>Whether a barrier that is a minimum of smooth pieces gets a chain for each.</summary>
    public bool SplitsPieces { get; init; }

    /// <summary>Leaves out the chains that have an error, and the ranges that no input reaches.</summary>
    public IReadOnlyList<Chain> Build()
    {
        List<Chain> chains = [];
        var place = SourceSpan.FileStart;
        try
        {
            foreach (var barrier in spec.Barriers)
            {
                place = barrier.Span;
                chains.AddRange(OfBarrier(barrier));
            }

            foreach (var state in spec.States.Where(state => state.Enforce))
            {
                place = state.Span;
                chains.AddRange(OfRange(state));
            }
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, place,
                $"This is too large to differentiate: {limit.Message}. Simplify it, or split it into several barriers.");
        }

        if (chains.Count == 0 && !diagnostics.HasErrors)
        {
            diagnostics.Report(Rules.NothingToKeep, place,
                "No input reaches any enforced range, so there is nothing to keep safe. "
                + "Add a barrier on a state that the inputs can move.");
        }

        return chains;
    }

    private List<Chain> OfBarrier(BarrierSpec barrier)
    {
        var source = new ChainSource(barrier.Name, barrier.Margin, barrier.Alpha, barrier, barrier.Span);
        if (SplitsPieces && OfPieces(source) is { } pieces) return pieces;

        var errorsBefore = diagnostics.ErrorCount;
        if (Derive(source, diagnostics) is { } chain)
            return FitsDegree(source, chain.RelativeDegree, diagnostics) ? [chain] : [];
        if (diagnostics.ErrorCount == errorsBefore)
        {
            diagnostics.Report(Rules.BarrierUnreachable, barrier.Span,
                $"No input reaches '{barrier.Name}', however often it is differentiated. "
                + "It must vary smoothly with a state that the inputs can move.");
        }

        return [];
    }

    /// <summary>
    /// Null where the barrier has no pieces, or one of them has no chain. It is then taken whole, kinks and all.
    /// </summary>
    private List<Chain>? OfPieces(ChainSource whole)
    {
        var pieces = new SmoothPieces(new(spec, whole.Barrier!.Table)).Of(whole.Margin);
        if (pieces is [var only] && only == whole.Margin) return null;

        var found = new DiagnosticBag();
        var chains = pieces.Select(piece => Derive(whole with { Margin = piece }, found)).OfType<Chain>().ToList();
        if (chains.Count < pieces.Count || !FitsDegree(whole, chains.Max(chain => chain.RelativeDegree), found))
            return null;

        foreach (var (rule, span, message) in found.ToList()) diagnostics.Report(rule, span, message);
        var margin = new NamedExpression(whole.Name, whole.Margin);
        return [.. chains.Select((chain, i) =>
            chain with { Name = chains.Count == 1 ? whole.Name : Say($"{whole.Name}.{i + 1}"), Margin = margin })];
    }

    private List<Chain> OfRange(StateSpec state)
    {
        var errorsBefore = diagnostics.ErrorCount;
        List<Chain> chains = [];
        foreach (var (side, margin) in new[] { ("min", state.Symbol - state.Low), ("max", state.High - state.Symbol) })
        {
            var source = new ChainSource(state.Name, state.Scale * margin, state.Alpha, null, state.Span);
            if (Derive(source, diagnostics) is not { } chain || !FitsDegree(source, chain.RelativeDegree, diagnostics))
                break;
            var name = $"{state.Name}.{side}";
            chains.Add(chain with { Name = name, Margin = new(name, source.Margin) });
        }

        if (chains.Count == 0 && diagnostics.ErrorCount == errorsBefore)
        {
            diagnostics.Report(Rules.RangeAssumed, state.Span,
                $"No input reaches '{state.Name}', so its range {state.Range.Describe()} is assumed and not enforced. "
                + "Write 'enforce: false' to say so.");
        }

        return chains;
    }

    private Chain? Derive(ChainSource source, DiagnosticBag found)
    {
        cancellation.ThrowIfCancellationRequested();
        return new ChainDerivation(_flow, source, found, _budget, cancellation).Derive();
    }

    private static bool FitsDegree(ChainSource source, int degree, DiagnosticBag found)
    {
        var classK = source.Barrier?.ClassK;
        var (key, kind, count, span) = classK is null
            ? ("alpha", "number", source.Alpha.Value.Count, source.Alpha.Span)
            : ("class_k", "expression", classK.Value.Count, classK.Span);
        if (count != 1 && count != degree - 1)
        {
            var allowed = degree > 2 ? Say($"one {kind} or a list of {degree - 1}") : $"one {kind}";
            found.Report(Rules.AlphaCount, span,
                Say($"'{source.Name}' has relative degree {degree}, so {key} is {allowed}, not a list of {count}."));
            return false;
        }

        if (classK is not null && degree == 1)
        {
            found.Report(Rules.DoubtfulClassK, span,
                $"An input reaches '{source.Name}' at its first derivative, so class_k has no link to act on. "
                + "Remove it: 'alpha' under 'controller' sets how fast this boundary is approached.");
        }

        return true;
    }
}
