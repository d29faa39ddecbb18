using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs.Sections;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Specs.Equations;

/// <summary>Turns coefficients of the unknowns into elements of θ and λ, with ranges and guesses.</summary>
internal sealed class Estimates(IReadOnlyList<Uncertain> unknowns, Reporter reporter)
{
    /// <summary>Whether a divisor, root or logarithm of unknowns alone is defined over all their ranges.</summary>
    public bool CheckDomain(WrittenOperation operation)
    {
        if (operation.Kind is OperationKind.Kink or OperationKind.Jump || operation.Guards.Count > 0) return true;
        var range = CoefficientRange.Of(operation.Argument, unknowns);
        var need = operation.Kind switch
        {
            OperationKind.Division when range.Contains(0) => "a divisor must not reach 0",
            OperationKind.Root when range.Low < 0 => "this needs it to be at least 0",
            OperationKind.Logarithm when range.Low <= 0 => "a logarithm needs it to be positive",
            _ => null,
        };
        if (need is null) return true;
        reporter.Report(Rules.UnboundedCoefficient, operation.Span, $"{operation.Argument} spans {range.Describe()} over the unknowns' ranges, but {need}. Narrow the ranges.");
        return false;
    }

    /// <summary>λ, and the sign that makes it positive. Null after an error.</summary>
    public (EstimateSpec Lambda, int Sign)? Lambda(InputSpec input, InputColumn column)
    {
        if (Estimate(input.Name, column.Gain, column.Span) is not { } gain) return null;
        if (gain.Range.Low > 0) return (gain, 1);
        if (gain.Range.High < 0) return (gain with { Range = new(-gain.Range.High, -gain.Range.Low), Guess = -gain.Guess, Definition = -gain.Definition }, -1);
        reporter.Report(Rules.UnboundedCoefficient, column.Span,
            $"The gain of '{input.Name}', {column.Gain}, spans {gain.Range.Describe()}, so it can vanish or change sign. The controller must know which way the input pushes: narrow the ranges.");
        return null;
    }

    /// <summary>θ in the order of the unknowns, each element with its column of F. Null after an error.</summary>
    public IReadOnlyList<(EstimateSpec Theta, IReadOnlyList<Expr> Column)>? Theta(IReadOnlyList<UnknownTerm> terms, IEnumerable<string> takenNames)
    {
        var names = new ThetaNames(takenNames);
        var elements = terms.OrderBy(term => new string([.. term.Coefficient.Symbols().Select(symbol => (char)symbol.Index)]), StringComparer.Ordinal).Select(term =>
        {
            // θ takes the known factor, as it would an unknown one: k*x/mass gives k/mass and x whether or not the mass is known.
            var factors = term.Column.SelectMany(Separation.Terms).Select(part => part.Coefficient.Value < 0 ? -part.Coefficient : part.Coefficient).ToList();
            var scale = factors.Find(factor => factor.Value == 1) ?? factors.Find(factor => factor.Value > 0) ?? term.Coefficient.Graph.One;
            var definition = scale * term.Coefficient;
            var theta = Estimate(names.For(definition), definition, unknowns[definition.Symbols()[0].Index].Variable.Span);
            return (Theta: theta!, Column: (IReadOnlyList<Expr>)[.. term.Column.Select(entry => -entry / scale)]);
        }).ToList();
        return elements.Any(element => element.Theta is null) ? null : elements;
    }

    private EstimateSpec? Estimate(string name, Expr definition, SourceSpan span)
    {
        var range = CoefficientRange.Of(definition, unknowns);
        var guess = definition.Substitute(node => node is Symbol symbol ? unknowns[symbol.Index].Guess : null).Value;
        if (range.Width <= double.MaxValue && !double.IsNaN(guess)) return new(name, range, Math.Min(Math.Max(guess, range.Low), range.High), definition, span);
        reporter.Report(Rules.UnboundedCoefficient, span, $"The coefficient {definition} has no bound over the unknowns' ranges. Narrow them, so that no divisor reaches 0.");
        return null;
    }
}
