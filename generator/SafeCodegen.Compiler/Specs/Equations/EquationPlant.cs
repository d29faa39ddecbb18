using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs.Expressions;
using SafeCodegen.Compiler.Specs.Sections;
using SafeCodegen.Compiler.Specs.Yaml;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Specs.Equations;

/// <summary>Reads <c>dynamics</c> and <c>unknowns</c>, and derives the matched form. It never approximates: what does not fit is an error.</summary>
internal sealed class EquationPlant(Scope scope, IReadOnlyList<StateSpec> states, IReadOnlyList<InputSpec> inputs)
{
    private readonly Identities _identities = new(scope.Graph, scope.Zero);

    private Reporter Reporter => scope.Reporter;

    /// <returns>The plant is null after an error. The unknowns are there in any case, to check the scenario against.</returns>
    public (PlantSpec? Plant, IReadOnlyList<UnknownSpec> Unknowns) Read(Node dynamics, IReadOnlyList<Variable> names)
    {
        var read = names.Select(name => Uncertain.Read(name, scope)).ToList();
        var unknowns = read.Select((unknown, i) => unknown ?? Uncertain.Known(names[i], scope.Graph.Zero)).ToList();
        var specs = unknowns.ConvertAll(unknown => unknown.ToUnknown());
        if (Equations(dynamics, Settle) is not { } equations) return (null, specs);
        foreach (var equation in equations) scope.Spend((long)Traversal.Nodes([equation.Value]).Count * (states.Count + inputs.Count));
        WarnOfUnused(names, equations);

        var gains = new InputGains(equations, _identities, Reporter);
        var columns = inputs.Select(gains.Of).ToList();
        var directions = columns.Contains(null) ? null : states.Select((_, i) => columns.ConvertAll(column => column!.Direction[i])).ToList();
        var drift = new Matching(equations, _identities, Reporter).Match(directions);
        if (read.Contains(null)) return (null, specs);

        var estimates = new Estimates(unknowns, _identities, Reporter);
        var operations = scope.Operations(equations.Select(equation => equation.Written));
        var ofUnknowns = operations.Where(operation => operation.Argument.Symbols().All(symbol => symbol.Role == SymbolRole.Unknown)).ToList();
        if (ofUnknowns.ConvertAll(estimates.CheckDomain).Contains(false)) return (null, specs);
        var lambda = inputs.Zip(columns, (input, column) => column is null ? null : estimates.Lambda(input, column)).ToList();
        if (drift is null) return (null, specs);
        Reporter.CheckCount(drift.Unknown.Count, SpecLimits.Unknowns, "elements of θ", dynamics.Span);
        var taken = names.Select(name => name.Name).Concat(states.Select(state => state.Name)).Concat(inputs.Select(input => input.Name));
        var theta = estimates.Theta(drift.Unknown, WrittenShapes(equations), taken);
        if (theta is null || lambda.Contains(null)) return (null, specs);

        // A negative gain turns its column of B round, and with it that input's row of F and d.
        var signs = lambda.ConvertAll(gain => (Rational)gain!.Value.Sign);
        var plant = new PlantSpec(
            new(drift.A, dynamics.Span), new([.. directions!.Select(row => row.Select((entry, j) => signs[j] * entry).ToList())], dynamics.Span),
            [.. signs.Select((sign, j) => theta.Select(element => sign * element.Column[j]).ToList())], [.. signs.Select((sign, j) => -sign * drift.Known[j])],
            [.. theta.Select(element => element.Theta)], [.. lambda.Select(gain => gain!.Value.Lambda)], null, specs,
            [.. equations.Select(equation => equation.Written.Value)], FromEquations: true, [.. operations.Select(operation => OfStates(operation, Settle)).OfType<WrittenOperation>()]);
        return (plant, specs);

        Expr Settle(Expr value) => value.Substitute(node => node is Symbol { Role: SymbolRole.Unknown } symbol && read[symbol.Index] is { IsKnown: true } known ? known.Guess : null);
    }

    private List<Equation>? Equations(Node dynamics, Func<Expr, Expr> settle)
    {
        var given = Reporter.ByName(dynamics, [.. states.Select(state => state.Name)], "a state").ToDictionary(pair => pair.Index, pair => scope.Expression(pair.Value, Place.Equation));
        if (given.Count < states.Count && (dynamics.IsBlank || dynamics is Sequence { Items.Count: 0 } || (dynamics as Mapping)?.Entries.Count == given.Count))
        {
            var missing = states.Where((_, i) => !given.ContainsKey(i)).Select(state => $"'{state.Name}'");
            Reporter.Report(Rules.MissingKey, dynamics.Span, $"'dynamics' needs the derivative of every state. Missing: {Wording.List([.. missing])}.");
        }

        return given.Count < states.Count || given.ContainsValue(null) ? null : [.. states.Select((state, i) => new Equation(state.Symbol, settle(given[i]!.Value), given[i]!))];
    }

    private void WarnOfUnused(IReadOnlyList<Variable> unknowns, List<Equation> equations)
    {
        var used = new HashSet<Expr>(Traversal.Nodes(equations.Select(equation => equation.Written.Value)));
        foreach (var unknown in unknowns.Where(unknown => !used.Contains(unknown.Symbol) && scope.IsSound(unknown.Name)))
            Reporter.Report(Rules.UnusedUnknown, unknown.Span, $"The unknown '{unknown.Name}' has no effect in any equation. Use it, or remove it.");
    }

    /// <summary>For each product that has an unknown factor, its factors of the state alone.</summary>
    private List<Expr> WrittenShapes(List<Equation> equations) =>
    [
        .. Written.Products(equations.Select(equation => equation.Written))
            .Where(factors => factors.Any(factor => _identities.Mentions(factor, SymbolRole.Unknown)))
            .Select(factors => scope.Graph.Multiply(factors.Where(IsOfStates))).Where(shape => !shape.IsConstant).Distinct(),
    ];

    private bool IsOfStates(Expr value) => !value.IsConstant && !_identities.Mentions(value, SymbolRole.Unknown) && !_identities.Mentions(value, SymbolRole.Input);

    /// <summary>The operation as it stands in F or d, where the unknowns are factored out: of the divisor m*v, only v is left.</summary>
    private WrittenOperation? OfStates(WrittenOperation operation, Func<Expr, Expr> settle)
    {
        var argument = settle(operation.Argument);
        if (_identities.Mentions(argument, SymbolRole.Unknown) && new Separation(scope.Graph, _identities).Of(argument) is [var only]) argument = only.Shape;
        var guards = operation.Guards.Select(guard => guard with { Test = settle(guard.Test) }).Where(guard => IsOfStates(guard.Test));
        return IsOfStates(argument) ? operation with { Argument = argument, Guards = [.. guards] } : null;
    }
}
