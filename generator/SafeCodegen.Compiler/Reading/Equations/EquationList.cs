using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>dynamics</c> as a list of equations with primes, and solves them block by block.</summary>
internal sealed class EquationList(Scope scope, IReadOnlyList<StateSpec> states)
{
    /// <summary>What each symbol with primes has been found to equal.</summary>
    private readonly Dictionary<Expr, Expr> _known = [];
    private readonly List<Determinant> _determinants = [];
    private readonly Symbol[] _derivatives =
        [.. states.Select(state => scope.Graph.Symbol(state.Name + "'", SymbolRole.Derivative, state.Symbol.Index))];

    private Reporter Reporter => scope.Reporter;

    /// <summary>Null after an error.</summary>
    public SolvedEquations? Read(Sequence list)
    {
        Reporter.CheckCount(list.Items.Count, SpecLimits.States, "equations", list.Span);
        var equations = list.Items.Select(ReadOne).OfType<Listed>().ToList();
        if (equations.Count < list.Items.Count || !LowerHigherDerivatives(equations)) return null;

        equations = equations.ConvertAll(equation => equation with { Residual = PutInKnown(equation.Residual) });
        var structure =
            new BlockStructure([.. equations.Select(equation => StatesDifferentiated(equation.Residual))], states.Count);
        if (!HasOneEquationEach(equations, structure, list.Span)) return null;

        var equationOf = states.Select((_, state) => equations[structure.EquationOf(state)!.Value]).ToList();
        if (!structure.Blocks().All(block => Solve(block, [.. block.Select(state => equationOf[state])]))) return null;

        var operations = scope.Operations(equations.SelectMany(equation => equation.Sides));
        return new(
            [.. _derivatives.Select(derivative => _known[derivative])],
            equationOf.ConvertAll(equation => equation.Written),
            [.. operations.Select(operation => operation.Map(PutInKnown))],
            _determinants);
    }

    private static IReadOnlyList<Symbol> Primed(Expr value) => value.Symbols(SymbolRole.Derivative);

    private static List<int> StatesDifferentiated(Expr value) => [.. Primed(value).Select(symbol => symbol.Index)];

    private Listed? ReadOne(Node item)
    {
        if (Reporter.Text(item, "an equation such as x' = v") is not { } text) return null;
        if (ExpressionParser.Equality(text, scope, Site.ListedEquation) is not { } sides) return null;
        var residual = sides[0].Value - sides[1].Value;
        scope.Spend((long)Traversal.Nodes([residual]).Count * states.Count);
        return new(residual, sides, Written.AsEquation(sides, text.Span));
    }

    /// <summary>A higher derivative stands for a first one, which may be solved in turn.</summary>
    private Expr PutInKnown(Expr value) => value.Substitute(node =>
        !_known.TryGetValue(node, out var known)
            ? null
            : known is Symbol { Role: SymbolRole.Derivative } ? PutInKnown(known) : known);

    /// <summary>q'' is w' where an equation says q' = w.</summary>
    private bool LowerHigherDerivatives(List<Listed> equations)
    {
        var rateOf = new Dictionary<int, int>();
        foreach (var equation in equations)
        {
            if (equation.Residual is Sum { Constant.IsZero: true, Terms: [var first, var second] }
                && first.Coefficient == -second.Coefficient
                && (first.Value, second.Value) is (Symbol { Role: SymbolRole.State } rate, Symbol primed)
                && _derivatives.Contains(primed))
            {
                rateOf[primed.Index] = rate.Index;
            }
        }

        var errorsBefore = Reporter.ErrorCount;
        foreach (var equation in equations)
        {
            foreach (var symbol in Primed(equation.Residual).Except(_derivatives)) Lower(symbol, rateOf, equation);
        }

        return Reporter.ErrorCount == errorsBefore;
    }

    private void Lower(Symbol symbol, Dictionary<int, int> rateOf, Listed equation)
    {
        var state = symbol.Index;
        for (var order = symbol.Name.Count(letter => letter == '\''); order > 1; order--)
        {
            var name = states[state].Name;
            if (rateOf.TryGetValue(state, out state)) continue;
            Reporter.Report(Rules.UnsolvableEquations, equation.Written.Blame(term => term.Symbols().Contains(symbol)),
                $"{symbol.Name} needs a state that holds {name}'. "
                + $"Add one, such as '{name}_rate', and the equation {name}' = {name}_rate.");
            return;
        }

        _known[symbol] = _derivatives[state];
    }

    private bool HasOneEquationEach(List<Listed> equations, BlockStructure structure, SourceSpan span)
    {
        var errorsBefore = Reporter.ErrorCount;
        foreach (var spare in structure.SpareEquations.Select(index => equations[index]))
        {
            var given = Wording.List([.. Primed(spare.Residual).Select(symbol => symbol.Name)]);
            Reporter.Report(Rules.UnsolvableEquations, spare.Written.Span, given.Length == 0
                ? "This equation holds no derivative. Write one with a prime, as in x' = v; "
                    + "a plain formula goes under 'let'."
                : $"This equation is one too many: others give {given} already. Each state has one equation.");
        }

        var missing = _derivatives.Where((_, state) => structure.EquationOf(state) is null)
            .Select(symbol => symbol.Name).ToList();
        if (missing.Count > 0)
        {
            Reporter.Report(Rules.MissingKey, span,
                $"'dynamics' needs an equation for every state. None is left for {Wording.List(missing)}.");
        }

        return Reporter.ErrorCount == errorsBefore;
    }

    /// <summary>Solves equations for their states' derivatives. All other derivatives in them are known already.</summary>
    private bool Solve(IReadOnlyList<int> block, IReadOnlyList<Listed> equations)
    {
        var unknowns = block.Select(state => _derivatives[state]).ToList();
        var names = Wording.List([.. unknowns.Select(symbol => symbol.Name)]);
        var rows = equations.Select(equation => AffineForm.Of(PutInKnown(equation.Residual), unknowns, scope.Zero))
            .ToList();
        if (rows.IndexOf(null) is >= 0 and var curved)
        {
            Reporter.Report(Rules.UnsolvableEquations,
                equations[curved].Written.Blame(term => AffineForm.Of(term, unknowns, scope.Zero) is null),
                $"This is not linear in {names}, so it cannot be solved. "
                + "A derivative may only be multiplied by other things, unless another equation gives it by itself.");
            return false;
        }

        var span = equations.Select(equation => equation.Written.Span).OrderBy(place => (place.Line, place.Column)).First();
        if (SymbolicSystem.Solve([.. rows.OfType<AffineForm>()], scope.Zero) is not { } solution)
        {
            Reporter.Report(Rules.UnsolvableEquations, span,
                $"The equations do not determine {names}: the determinant of the coefficients is 0 everywhere. "
                + "Look for an equation that follows from the others.");
            return false;
        }

        for (var i = 0; i < unknowns.Count; i++) _known[unknowns[i]] = solution.Values[i];
        var solvedFor = block.Select(state => states[state].Symbol).ToList();
        _determinants.AddRange(solution.Pivots.Select(pivot => new Determinant(pivot, solvedFor, IsPivot: true, span)));
        if (!solution.Determinant.IsConstant) _determinants.Add(new(solution.Determinant, solvedFor, IsPivot: false, span));
        return true;
    }

    /// <param name="Residual">The left side less the right.</param>
    private sealed record Listed(Expr Residual, IReadOnlyList<Written> Sides, WrittenEquation Written);
}
