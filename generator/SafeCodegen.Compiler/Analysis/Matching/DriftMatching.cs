using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// The drift as A·x + B·(Σ coefficient·column + known), where each column and the known part have one entry per input.
/// </summary>
internal sealed record MatchedDrift(
    IReadOnlyList<IReadOnlyList<Expr>> A,
    IReadOnlyList<UnknownTerm> Unknown,
    IReadOnlyList<Expr> Known);

/// <summary>
/// The equations of B's independent rows say what the inputs must cancel. Cancelling it acts on every other equation too,
/// and the plant is matched exactly where what then remains of those is linear and known.
/// </summary>
internal sealed class DriftMatching(
    PlantSpec plant,
    IReadOnlyList<Equation> equations,
    Identities identities,
    DiagnosticBag reasons)
{
    private const int MostTermsBlamed = 5;

    private readonly ExpressionGraph _graph = equations[0].Value.Graph;
    private readonly Separation _separation = new(equations[0].Value.Graph, identities);
    private readonly IReadOnlyList<Symbol> _states = [.. equations.Select(equation => equation.State)];

    /// <param name="b">Null where an input's gain has an error. What can be checked without it is checked.</param>
    /// <returns>Null where it does not fit, with a reason.</returns>
    public MatchedDrift? Match(IReadOnlyList<IReadOnlyList<Expr>>? b)
    {
        var isSeparable = equations.Select(CheckSeparable).ToList();
        var basis = b is null ? null : new RowBasis(b);
        var weights = equations.Select((_, i) => basis?.Express(b![i]) ?? []).ToList();
        var remainders = equations.Select((equation, i) =>
        {
            var isUnsure = b is null
                ? identities.Mentions(equation.Value, SymbolRole.Input)
                : weights[i].Where((weight, row) => !weight.IsZero && !isSeparable[row]).Any();
            return isUnsure || !isSeparable[i] ? null : Remainder(equation, weights[i]);
        }).ToList();
        if (basis is null || remainders.Contains(null)) return null;

        if (!equations.Select((equation, i) => KeepsFormUnderDisturbances(equation, weights[i])).All(keeps => keeps))
            return null;

        var (unknown, known) = new Grouping(equations, identities).Of(basis.Rows, _separation);
        var linear = known.Select(SplitLinear).ToList();
        var a = remainders.Select((remainder, i) =>
            remainder!.Select((entry, j) => entry + _graph.Dot(weights[i], linear.Select(row => row.Coefficients[j])))
                .ToList());

        // Where there are more inputs than independent rows, this shares the work among them by least squares.
        var inverse = b![0]
            .Select((_, j) => basis.Express([.. b[0].Select((_, k) => j == k ? _graph.One : _graph.Zero)])).ToList();
        return new([.. a], [.. unknown.Select(term => term with { Column = PerInput(term.Column) })],
            PerInput([.. linear.Select(row => row.Nonlinear)]));

        List<Expr> PerInput(IReadOnlyList<Expr> perState) =>
            [.. inverse.Select(row => _graph.Dot(row, perState))
                .Select(entry => identities.IsZero(entry) ? _graph.Zero : entry)];
    }

    private bool CheckSeparable(Equation equation)
    {
        if (_separation.Of(equation.Drift) is not null) return true;
        reasons.Report(Rules.EntangledUnknown, equation.Written.Blame(term => _separation.Of(term) is null),
            "An unknown is inside a function of the state here. "
            + "The method can learn only factors, as in unknown*f(state).");
        return false;
    }

    private IReadOnlyList<Expr>? Remainder(Equation equation, IReadOnlyList<Expr> weights)
    {
        var remainder = equation.Drift - _graph.Dot(weights, equations.Select(other => other.Drift));
        if (identities.LinearCoefficients(remainder, _states) is { } coefficients) return coefficients;

        var coupled = equations.Where((_, row) => row < weights.Count && !weights[row].IsZero).ToList();
        var stray = (_separation.Of(remainder) ?? []).Where(part => !identities.IsZero(part.Shape))
            .SelectMany(part => Separation.Terms(part.Shape)
                .Where(term => !part.Coefficient.IsConstant || term.Shape is not Symbol)
                .Select(term => part.Coefficient * term.Coefficient * term.Shape));
        foreach (var term in stray.DefaultIfEmpty(remainder).Take(MostTermsBlamed))
            ReportUnmatched(term, equation, coupled);
        return null;
    }

    /// <summary>
    /// Chains allow for the worst disturbance, and the laws need links that hold no unknown and no input.
    /// </summary>
    private bool KeepsFormUnderDisturbances(Equation equation, IReadOnlyList<Expr> weights)
    {
        if (plant.Disturbances.Count == 0) return true;
        var remainder = plant.Settle(plant.Derivatives[equation.State.Index] - _graph.Dot(weights, plant.Derivatives));
        if (identities.Without(remainder, symbol => symbol.Role is SymbolRole.Unknown or SymbolRole.Input) is not null)
            return true;
        reasons.Report(Rules.UnmatchedTerm,
            equation.Written.Blame(term => identities.Mentions(term, SymbolRole.Disturbance)),
            $"A disturbance brings an unknown or an input into the equation of '{equation.State.Name}', "
            + "where no input can cancel it.");
        return false;
    }

    private void ReportUnmatched(Expr term, Equation equation, List<Equation> coupled)
    {
        Func<Expr, bool>[] likenesses =
        [
            written => written == term || written == -term,
            written => !written.IsZero && (term / written).IsConstant,
            written => !written.IsZero && !identities.Mentions(term / written, SymbolRole.State)
                && identities.Mentions(written, SymbolRole.State),
        ];
        var span = likenesses
            .SelectMany(likeness => coupled.Prepend(equation).Select(source => source.Written.Find(likeness)?.Span))
            .FirstOrDefault(found => found is not null);
        var kind = identities.Mentions(term, SymbolRole.Unknown) ? "unknown" : term.IsConstant ? "constant" : "nonlinear";
        var partners = Phrases.Quoted(coupled.Select(other => other.State.Name));
        var cause = coupled.Count == 0 ? $"the equation of '{equation.State.Name}' has no input"
            : $"the inputs move '{equation.State.Name}' only together with {partners}, and not in this term's proportion";
        reasons.Report(Rules.UnmatchedTerm, span ?? equation.Written.Span,
            $"No input can cancel the {kind} term {Formula.Of(term, 80)}: {cause}.");
    }

    private (IReadOnlyList<Expr> Coefficients, Expr Nonlinear) SplitLinear(Expr known)
    {
        if (identities.LinearCoefficients(known, _states) is { } all) return (all, _graph.Zero);
        var terms = Separation.Terms(known).ToList();
        return (
            [.. _states.Select(state =>
                _graph.Add(terms.Where(term => term.Shape == state).Select(term => term.Coefficient)))],
            _graph.Add(terms.Where(term => term.Shape is not Symbol).Select(term => term.Coefficient * term.Shape)));
    }
}
