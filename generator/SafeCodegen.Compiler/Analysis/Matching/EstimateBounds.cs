using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>λ, and the sign that made it positive.</summary>
internal sealed record SignedGain(EstimateSpec Lambda, Rational Sign);

/// <summary>An element of θ with its column of F.</summary>
internal sealed record ThetaElement(EstimateSpec Estimate, IReadOnlyList<Expr> Column);

/// <summary>Turns coefficients of the unknowns into elements of θ and λ, with ranges and guesses.</summary>
internal sealed class EstimateBounds(
    IReadOnlyList<UnknownSpec> unknowns,
    Identities identities,
    DiagnosticBag reasons,
    CancellationToken cancellation)
{
    private readonly CoefficientRange _ranges = new(unknowns, cancellation);

    /// <summary>Null where it does not fit, with a reason.</summary>
    public SignedGain? Lambda(InputSpec input, InputColumn column)
    {
        if (Estimate(input.Name, column.Gain, column.Span) is not { } gain) return null;
        var (low, high) = gain.Range;
        if (low > 0) return new(gain, 1);
        if (high < 0)
            return new(gain with { Range = new(-high, -low), Guess = -gain.Guess, Definition = -gain.Definition }, -1);
        reasons.Report(Rules.UnboundedCoefficient, column.Span,
            $"The gain of '{input.Name}', {column.Gain}, spans {gain.Range.Describe()}, so it can vanish or change sign. "
            + "The method must know which way the input pushes: narrow the ranges.");
        return null;
    }

    /// <summary>θ in the order of the unknowns. Null where it does not fit, with a reason.</summary>
    public IReadOnlyList<ThetaElement>? Theta(
        IReadOnlyList<UnknownTerm> terms,
        IReadOnlyList<Expr> writtenShapes,
        ThetaNames names)
    {
        var elements = new List<ThetaElement>();
        foreach (var term in terms.OrderBy(UnknownsAsWord, StringComparer.Ordinal))
        {
            var scale = Scale(term, writtenShapes);
            var definition = scale * term.Coefficient;
            var theta = Estimate(names.For(definition), definition, unknowns[definition.Symbols()[0].Index].Span);
            if (theta is not null) elements.Add(new(theta, [.. term.Column.Select(entry => -entry / scale)]));
        }

        return elements.Count == terms.Count ? elements : null;

        // Sorting these words sorts by the first unknown, then by the second.
        static string UnknownsAsWord(UnknownTerm term) =>
            new([.. term.Coefficient.Symbols().Select(symbol => (char)symbol.Index)]);
    }

    /// <summary>
    /// The known factor that θ takes, as it would an unknown one: k*x/mass gives k/mass and x whether or not the mass
    /// is known. A factor inside a function of the state stays in F, because c*(v/20)^2 is how a user sets the speed at
    /// which c is learned.
    /// </summary>
    private Expr Scale(UnknownTerm term, IReadOnlyList<Expr> writtenShapes)
    {
        var first = term.Column.FirstOrDefault(entry => !entry.IsZero) ?? term.Coefficient.Graph.One;
        var asWritten = writtenShapes.Select(shape => identities.Ratio(first, shape))
            .FirstOrDefault(ratio => ratio is not null);
        var ofColumn = term.Column.SelectMany(Separation.Terms).Select(part => part.Coefficient);
        var factors = (asWritten is null ? ofColumn : [asWritten]).Select(factor => factor.Value < 0 ? -factor : factor)
            .ToList();
        return factors.Find(factor => factor.Value == 1) ?? factors.Find(factor => factor.Value > 0) ?? first.Graph.One;
    }

    private EstimateSpec? Estimate(string name, Expr definition, SourceSpan span)
    {
        var range = _ranges.Of(definition);
        var guess = definition.Substitute(node => node is Symbol symbol ? unknowns[symbol.Index].ExactGuess : null).Value;
        if (range.Width is >= 0 and <= double.MaxValue && !double.IsNaN(guess))
            return new(name, range, Math.Min(Math.Max(guess, range.Low), range.High), definition, span);
        reasons.Report(Rules.UnboundedCoefficient, span,
            $"The coefficient {definition} has no bound over the unknowns' ranges. "
            + "Narrow them, so that no divisor reaches 0.");
        return null;
    }
}
