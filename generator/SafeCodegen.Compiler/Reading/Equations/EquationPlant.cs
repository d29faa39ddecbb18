using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>dynamics</c> and <c>unknowns</c>, and derives the matched form. It never approximates: what does not fit is an error.</summary>
internal sealed class EquationPlant(Scope scope, IReadOnlyList<StateSpec> states, IReadOnlyList<InputSpec> inputs, IReadOnlyList<Variable> names)
{
    private readonly Identities _identities = new(scope.Graph, scope.Zero);

    /// <summary>Null for an unknown whose range has an error.</summary>
    private readonly List<Uncertain?> _read = [.. names.Select(name => Uncertain.Read(name, scope))];

    private Reporter Reporter => scope.Reporter;

    private List<Uncertain> Unknowns => [.. _read.Select((unknown, i) => unknown ?? Uncertain.Known(names[i], scope.Graph.Zero))];

    public PlantReading Read(Node dynamics)
    {
        var written = ReadEquations(dynamics);
        var equations = states.Zip(written, (state, text) => text is null
            ? new Equation(state.Symbol, scope.Graph.Zero, new(scope.Graph.Zero, dynamics.Span, new()))
            : new Equation(state.Symbol, Settle(text.Value), text)).ToList();
        foreach (var equation in equations) scope.Spend((long)Traversal.Nodes([equation.Value]).Count * (states.Count + inputs.Count));

        // Beside an equation that has an error, the others are still checked, each by itself.
        var isComplete = !written.Contains(null);
        if (isComplete) WarnOfUnused(equations);
        var gains = new InputGains(equations, _identities, Reporter);
        var columns = inputs.Select(input => gains.Of(input, mustAppear: isComplete)).ToList();
        var directions = columns.Contains(null) || !isComplete ? null : states.Select((_, i) => columns.ConvertAll(column => column!.Direction[i])).ToList();
        var drift = new Matching(equations, _identities, Reporter).Match(directions);
        var plant = _read.Contains(null) ? null : Derive(equations, columns, drift, dynamics.Span);
        return new(plant, Unknowns.ConvertAll(unknown => unknown.ToUnknown()));
    }

    private List<Written?> ReadEquations(Node dynamics)
    {
        var given = Reporter.InOrder(dynamics, [.. states.Select(state => state.Name)], "a state");
        var missing = states.Where((_, i) => given[i] is null).Select(state => $"'{state.Name}'").ToList();
        if (missing.Count > 0 && dynamics.HasEntries(states.Count - missing.Count))
            Reporter.Report(Rules.MissingKey, dynamics.Span, $"'dynamics' needs the derivative of every state. Missing: {Wording.List(missing)}.");
        return [.. given.Select(node => scope.Expression(node, Place.Equation))];
    }

    /// <summary>Bounds the coefficients and puts the plant together. Null after an error.</summary>
    private PlantSpec? Derive(List<Equation> equations, List<InputColumn?> columns, MatchedDrift? drift, SourceSpan span)
    {
        var estimates = new EstimateBounds(Unknowns, _identities, Reporter);
        var operations = scope.Operations(equations.Select(equation => equation.Written));
        var ofUnknowns = operations.Where(operation => !_identities.Mentions(operation.Argument, SymbolRole.State, SymbolRole.Input)).ToList();
        if (ofUnknowns.ConvertAll(estimates.CheckDomain).Contains(false)) return null;
        var gains = inputs.Zip(columns, (input, column) => column is null ? null : estimates.Lambda(input, column)).OfType<SignedGain>().ToList();
        if (drift is null) return null;

        Reporter.CheckCount(drift.Unknown.Count, SpecLimits.Unknowns, "elements of θ", span);
        var taken = names.Select(name => name.Name).Concat(states.Select(state => state.Name)).Concat(inputs.Select(input => input.Name));
        if (estimates.Theta(drift.Unknown, WrittenShapes(equations), new(taken)) is not { } theta || gains.Count < inputs.Count) return null;

        // A negative gain turns its column of B round, and with it that input's row of F and d.
        var matched = new MatchedForm(
            A: new(drift.A, span),
            B: new([.. states.Select((_, i) => gains.Select((gain, j) => gain.Sign * columns[j]!.Direction[i]).ToList())], span),
            F: [.. gains.Select((gain, j) => theta.Select(element => gain.Sign * element.Column[j]).ToList())],
            KnownTerm: [.. gains.Select((gain, j) => -gain.Sign * drift.Known[j])],
            Theta: [.. theta.Select(element => element.Estimate)],
            Lambda: [.. gains.Select(gain => gain.Lambda)],
            ThetaSet: null,
            FromEquations: true,
            Operations: [.. operations.Select(OfStates).OfType<WrittenOperation>()]);
        return new([.. equations.Select(equation => equation.Written.Value)], Unknowns.ConvertAll(unknown => unknown.ToUnknown()), [], matched);
    }

    /// <summary>Puts in the unknowns whose range is a single number.</summary>
    private Expr Settle(Expr value) =>
        value.Substitute(node => node is Symbol { Role: SymbolRole.Unknown } symbol && _read[symbol.Index] is { IsKnown: true } known ? known.Guess : null);

    private void WarnOfUnused(List<Equation> equations)
    {
        var used = new HashSet<Expr>(Traversal.Nodes(equations.Select(equation => equation.Written.Value)));
        foreach (var unknown in names.Where(unknown => !used.Contains(unknown.Symbol) && scope.IsSound(unknown.Name)))
            Reporter.Report(Rules.UnusedUnknown, unknown.Span, $"The unknown '{unknown.Name}' has no effect in any equation. Use it, or remove it.");
    }

    /// <summary>For each product that has an unknown factor, its factors of the state alone.</summary>
    private List<Expr> WrittenShapes(List<Equation> equations) =>
    [
        .. Written.Products(equations.Select(equation => equation.Written))
            .Where(factors => factors.Any(factor => _identities.Mentions(factor, SymbolRole.Unknown)))
            .Select(factors => scope.Graph.Multiply(factors.Where(IsOfStates))).Where(shape => !shape.IsConstant).Distinct(),
    ];

    private bool IsOfStates(Expr value) => !value.IsConstant && !_identities.Mentions(value, SymbolRole.Unknown, SymbolRole.Input);

    /// <summary>The operation as it stands in F or d, where the unknowns are factored out: of the divisor m*v, only v is left.</summary>
    private WrittenOperation? OfStates(WrittenOperation operation)
    {
        var argument = Settle(operation.Argument);
        if (_identities.Mentions(argument, SymbolRole.Unknown) && new Separation(scope.Graph, _identities).Of(argument) is [var only]) argument = only.Shape;
        var guards = operation.Guards.Select(guard => guard with { Test = Settle(guard.Test) }).Where(guard => IsOfStates(guard.Test));
        return IsOfStates(argument) ? operation with { Argument = argument, Guards = [.. guards] } : null;
    }
}
