using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Differentiates each barrier and each enforced range until an input reaches it.</summary>
internal sealed class ChainBuilder(MatchedSpec spec, DiagnosticBag diagnostics, CancellationToken cancellation)
{
    private readonly ExactZero _zero = new();
    private readonly Expr[] _drift = [.. spec.Matched.A.Value.Select(row => spec.Graph.Dot(row, spec.States.Select(state => state.Symbol)))];

    /// <summary>The columns of B, AB, A²B and so on, as far as they have been needed.</summary>
    private readonly List<Expr[][]> _reach = [[.. spec.Inputs.Select((_, input) => spec.Matched.B.Value.Select(row => row[input]).ToArray())]];

    /// <summary>Leaves out the chains that have an error.</summary>
    public IReadOnlyList<Chain> Build()
    {
        List<Chain?> chains = [];
        var place = SourceSpan.FileStart;
        try
        {
            foreach (var barrier in spec.Barriers)
            {
                place = barrier.Span;
                chains.Add(OfBarrier(barrier));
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

        return [.. chains.OfType<Chain>()];
    }

    private Chain? OfBarrier(BarrierSpec barrier)
    {
        if (FirstGrip(barrier.Margin) is not var (degree, grip))
        {
            diagnostics.Report(Rules.BarrierUnreachable, barrier.Span,
                $"No input reaches '{barrier.Name}', however often it is differentiated. It must vary smoothly with a state that the inputs can move.");
            return null;
        }

        if (RowGrip.FirstWithout(spec, barrier, grip, _zero, cancellation) is { } row)
        {
            var (subject, advice) = barrier.Table is null
                ? ("With its parameters' values as written,", "Keep the parameters away from such values, or write one barrier for each case.")
                : (Say($"In row {row + 1} of its table,"), "The rows share one chain, so put those of each relative degree in a barrier of their own.");
            diagnostics.Report(Rules.RowDegreeDiffers, barrier.Span,
                Say($"{subject} no input reaches '{barrier.Name}' at derivative {degree}, as one does for other values. {advice}"));
            return null;
        }

        if (!HasSureGrip(barrier.Name, degree, grip, barrier.Table, barrier.Span)) return null;
        if (Links(barrier.Name, barrier.Margin, degree, barrier.Alpha, barrier.Table) is not { } links) return null;
        var last = links[degree - 1];
        var scales = barrier.Normalize == Normalization.Auto && !Slopes.IsAffine(last, _zero);
        return new(barrier.Name, barrier, links, scales ? ((new Rational(1, 4) * Slopes.SquaredNorm(last, _zero)) + 1).Sqrt() : barrier.Divisor?.Value);
    }

    /// <summary>A state that no input reaches has no chain, and is reported as uncontrollable.</summary>
    private IEnumerable<Chain> OfRange(StateSpec state)
    {
        if (FirstGrip(state.Symbol) is not var (degree, grip) || !HasSureGrip(state.Name, degree, grip, null, state.Span)) yield break;
        foreach (var (side, margin) in new[] { ("min", state.Symbol - state.Low), ("max", state.High - state.Symbol) })
        {
            if (Links(state.Name, state.Scale * margin, degree, state.Alpha, null) is { } links) yield return new($"{state.Name}.{side}", null, links, null);
        }
    }

    /// <summary>
    /// The relative degree r, and ∇h_r·B. While the earlier links have no grip, that equals ∇h·A^(r−1)B,
    /// so it is found from h alone and no link is built in vain.
    /// </summary>
    private (int Degree, Expr[] Grip)? FirstGrip(Expr margin)
    {
        var (states, gradient) = (margin.States(), Slopes.Gradient(margin));
        if (gradient.All(_zero.Holds)) return null;
        for (var degree = 1; degree <= spec.States.Count; degree++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_reach.Count < degree)
                _reach.Add(Array.ConvertAll(_reach[degree - 2], column => spec.Matched.A.Value.Select(row => spec.Graph.Dot(row, column)).ToArray()));
            var grip = Array.ConvertAll(_reach[degree - 1], column => spec.Graph.Dot(gradient, states.Select(state => column[state.Index])));
            if (!grip.All(_zero.Holds)) return (degree, grip);
        }

        return null;
    }

    private bool HasSureGrip(string name, int degree, Expr[] grip, BarrierTable? table, SourceSpan span)
    {
        if (grip.Any(entry => IsSeenNonZero(entry, new Domain(spec, table)))) return true;
        diagnostics.Report(Rules.GripUncertain, span,
            Say($"An input seems to reach '{name}' at derivative {degree}, but its effect cannot be told from zero at any state tried inside the ranges. ")
            + "Remove terms that cancel through an identity, such as sin(2*x) - 2*sin(x)*cos(x), and check that the barrier varies inside the ranges.");
        return false;
    }

    /// <summary>Catches the identities that <see cref="ExactZero"/> does not know.</summary>
    private static bool IsSeenNonZero(Expr grip, Domain domain)
    {
        var symbols = grip.Symbols();
        var (tape, box, sampler) = (new Tape([grip], symbols), domain.BoxOf(symbols), new Sampler());

        // Only rounding can hide a zero. A grip that is exactly 0 at the points tried may be a narrow bump between them.
        var isExactlyFlat = true;
        for (var attempt = 0; attempt < 200; attempt++)
        {
            var value = tape.EncloseAt(sampler.InsideOrOnFaces(box));
            if (!value.Contains(0)) return true;
            isExactlyFlat &= value.Magnitude < 1e-200;
        }

        return isExactlyFlat && tape.Enclose(box).Magnitude > 1e-200;
    }

    private List<Expr>? Links(string name, Expr margin, int degree, Located<IReadOnlyList<Expr>> alpha, BarrierTable? table)
    {
        if (alpha.Value.Count != 1 && alpha.Value.Count != degree - 1)
        {
            var allowed = degree > 2 ? Say($"one number or a list of {degree - 1}") : "one number";
            diagnostics.Report(Rules.AlphaCount, alpha.Span,
                Say($"'{name}' has relative degree {degree}, so alpha is {allowed}, not a list of {alpha.Value.Count}."));
            return null;
        }

        var rates = spec.RatesWith(table);
        foreach (var state in spec.States) rates[state.Symbol] = _drift[state.Symbol.Index];
        var inTime = new Derivation(rates);
        List<Expr> links = [margin];
        for (var i = 0; i < degree - 1; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            links.Add(inTime.Of(links[i]) + (alpha.Value[Math.Min(i, alpha.Value.Count - 1)] * links[i]));
        }

        return links;
    }
}
