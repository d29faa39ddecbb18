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

        if (chains.Count == 0 && !diagnostics.HasErrors) ReportNothingToKeep(place, diagnostics);
        return chains;
    }

    public static void ReportNothingToKeep(SourceSpan place, DiagnosticBag diagnostics) =>
        diagnostics.Report(Rules.NothingToKeep, place,
            "No input reaches any enforced range, so there is nothing to keep safe. "
            + "Add a barrier on a state that the inputs can move.");

    public static void ReportAssumed(StateSpec state, DiagnosticBag diagnostics) =>
        diagnostics.Report(Rules.RangeAssumed, state.Span,
            $"No input reaches '{state.Name}', so its range {state.Range.Describe()} is assumed and not enforced. "
            + "Write 'enforce: false' to say so.");

    private List<Chain> OfBarrier(BarrierSpec barrier)
    {
        var source = new ChainSource(barrier.Name, barrier.Margin, barrier.Alpha, barrier, barrier.Span);
        if (SplitsPieces && OfPieces(source) is { } pieces) return pieces;

        var errorsBefore = diagnostics.ErrorCount;
        if (Derive(source, diagnostics) is { } chain) return WithRowClassK(source, [chain], diagnostics) ?? [];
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
        if (chains.Count < pieces.Count || WithRowClassK(whole, chains, found) is not { } finished) return null;

        foreach (var (rule, span, message) in found.ToList()) diagnostics.Report(rule, span, message);
        var margin = new NamedExpression(whole.Name, whole.Margin);
        return [.. finished.Select((chain, i) =>
            chain with { Name = chains.Count == 1 ? whole.Name : Say($"{whole.Name}.{i + 1}"), Margin = margin })];
    }

    private List<Chain> OfRange(StateSpec state)
    {
        var errorsBefore = diagnostics.ErrorCount;
        List<Chain> chains = [];
        foreach (var (side, margin) in new[] { ("min", state.Symbol - state.Low), ("max", state.High - state.Symbol) })
        {
            var source = new ChainSource(state.Name, state.Scale * margin, state.Alpha, null, state.Span)
            {
                ClassK = state.ClassK,
            };
            if (Derive(source, diagnostics) is not { } made || WithRowClassK(source, [made], diagnostics) is not [var chain])
                break;
            var name = $"{state.Name}.{side}";
            chains.Add(chain with { Name = name, Margin = new(name, source.Margin) });
        }

        if (chains.Count == 0 && diagnostics.ErrorCount == errorsBefore) ReportAssumed(state, diagnostics);
        return chains;
    }

    private Chain? Derive(ChainSource source, DiagnosticBag found)
    {
        cancellation.ThrowIfCancellationRequested();
        return new ChainDerivation(_flow, source, found, _budget, cancellation).Derive();
    }

    /// <summary>Gives the chains of one source the function of their rows, if it has one. Null after an error.</summary>
    private List<Chain>? WithRowClassK(ChainSource source, List<Chain> chains, DiagnosticBag found)
    {
        var degree = chains.Max(chain => chain.RelativeDegree);
        if (!FitsDegree(source, degree, found)) return null;
        if (source.ClassK?.Value is not { } functions || functions.Count != degree) return chains;

        var (last, check) = (functions[degree - 1], new ClassKCheck(spec, found, _budget));
        return chains.TrueForAll(chain => check.Holds(last, chain.LastLink, source.Table))
            ? chains.ConvertAll(chain => chain with { RowClassK = last })
            : null;
    }

    private static bool FitsDegree(ChainSource source, int degree, DiagnosticBag found)
    {
        var (count, span) = source.ClassK is { } given
            ? (given.Value.Count, given.Span)
            : (source.Alpha.Value.Count, source.Alpha.Span);
        if (count == 1 || count == degree - 1 || (count == degree && source.ClassK is not null)) return true;

        var allowed = (source.ClassK, degree) switch
        {
            (null, <= 2) => "alpha is one number",
            (null, _) => Say($"alpha is one number or a list of {degree - 1}"),
            (_, 1) => "class_k is one expression",
            (_, 2) => "class_k is one expression or a list of 2",
            _ => Say($"class_k is one expression or a list of {degree - 1} or {degree}"),
        };
        found.Report(Rules.AlphaCount, span,
            Say($"'{source.Name}' has relative degree {degree}, so {allowed}, not a list of {count}."));
        return false;
    }
}
