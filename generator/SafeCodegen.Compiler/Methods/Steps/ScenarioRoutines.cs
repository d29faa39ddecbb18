using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What a scenario has to know of its controller's method.</summary>
/// <param name="Theta">The method's θ, as expressions of the unknowns.</param>
/// <param name="Lambda">Its λ, likewise.</param>
/// <param name="PathGains">r* = Σ gains[k]·(k-th derivative of the path). Empty where r* is no function of time alone.</param>
internal sealed record ScenarioTerms(
    IReadOnlyList<Expr> Theta, IReadOnlyList<Expr> Lambda, LibraryObject? ThetaSet, IReadOnlyList<Matrix> PathGains);

/// <summary>The true plant as the user wrote it, and what the scenario asks of it.</summary>
internal sealed class ScenarioRoutines(Spec spec, ScenarioSpec scenario, Ports ports, ScenarioTerms terms)
{
    private static readonly Variable State = Library.Reads("state");
    private static readonly Variable Input = Library.Reads("input");
    private static readonly Variable Unknowns = Library.Reads("unknowns");
    private static readonly Variable Time = Variable.Parameter("time", Scalar.Number);

    private readonly Module _module = new();
    private readonly Lowering _lowering = LoweringWith(null);

    public ScenarioProgram Build()
    {
        AddDerivative();
        AddMatchedParameters();
        AddWish();
        AddMove();
        return new(spec.Name, _module)
        {
            Duration = scenario.Duration,
            Start = scenario.Start.Value,
            StateRanges = [.. spec.States.Select(state => ControllerFrame.BoundsOf(state.Range))],
            Unknowns = [.. spec.Plant.Unknowns.Select((unknown, k) =>
                (unknown.Symbol.Name, ControllerFrame.BoundsOf(unknown.Range), scenario.Truth[k]))],
            ThetaSet = terms.ThetaSet,
            TrackedStates = [.. scenario.Track.Value.Select(path => path.State)],
        };
    }

    /// <param name="written">A table's row as written.</param>
    private static Lowering LoweringWith(Variable? written) => new(symbol => symbol.Role switch
    {
        SymbolRole.State => State[symbol.Index],
        SymbolRole.Input => Input[symbol.Index],
        SymbolRole.Unknown => Unknowns[symbol.Index],
        SymbolRole.Column => written![symbol.Index],
        SymbolRole.Time => Time.Value,
        _ => throw new InvalidOperationException($"A scenario cannot depend on {symbol.Name}."),
    });

    private static Variable Result(string name) => Variable.Parameter(name, Library.Numbers, Passing.Out);

    private static void Store(Routine code, Variable array, IEnumerable<Op> values)
    {
        var fitted = code.Fit(values);
        for (var i = 0; i < fitted.Count; i++) code[array, i].Value = fitted[i];
    }

    private void NameSymbols(Routine code, IEnumerable<Expr> expressions)
    {
        foreach (var symbol in Traversal.Nodes(expressions).OfType<Symbol>().OrderBy(symbol => (symbol.Role, symbol.Index)))
            code.Let(symbol.Name, _lowering.Of(symbol));
    }

    private void AddDerivative()
    {
        var derivative = Result("derivative");
        var code = _module.Begin("Derivative", State, Input, Unknowns, derivative);
        NameSymbols(code, spec.Plant.Derivatives);
        Store(code, derivative, spec.Plant.Derivatives.Select(_lowering.Of));
        code.Finish("x' of the true plant.");
    }

    private void AddMatchedParameters()
    {
        var (theta, lambda) = (Result("theta"), Result("lambda"));
        var code = _module.Begin("MatchedParameters", Unknowns, theta, lambda);
        NameSymbols(code, terms.Theta.Concat(terms.Lambda));
        Store(code, theta, terms.Theta.Select(_lowering.Of));
        Store(code, lambda, terms.Lambda.Select(_lowering.Of));
        code.Finish("The θ and λ that these unknowns amount to.");
    }

    private void AddWish()
    {
        var (referenceOut, pathOut) = (Result("reference"), Result("path"));
        var code = _module.Begin("Wish", Time, referenceOut, pathOut);
        var paths = scenario.Track.Value.Select(tracked => tracked.Path).ToList();
        var names = ports.SetPoint.Names;
        Op[] reference = [.. scenario.Reference.Select(given => paths.Count == 0 ? _lowering.Of(given) : 0)];
        for (var order = 0; order < Math.Max(terms.PathGains.Count, 1) && paths.Count > 0; order++)
        {
            if (order > 0) paths = [.. paths.Select(path => path.Symbols() is [var time] ? spec.Graph.Derivative(path, time) : spec.Graph.Zero)];
            var suffix = order == 0 ? "path" : "derivative" + NumberText.Of(order);
            var values = code.LetAll(names.Select(name => $"{name} {suffix}"), paths.Select(_lowering.Of));
            if (order == 0) Store(code, pathOut, values);
            if (order < terms.PathGains.Count) reference = reference.Plus(terms.PathGains[order].Times(values));
        }

        Store(code, referenceOut, reference);
        code.Finish("r*, and where the tracked states should be.");
    }

    private void AddMove()
    {
        var code = _module.Begin("Move", Time, ScenarioProgram.Controller);
        if (scenario.Parameters.Where((path, i) => !path.IsConstant || path.Value != spec.Parameters[i].Value).Any())
        {
            var values = code.Reserve("parameters", DataType.Array(Scalar.Number, scenario.Parameters.Count));
            Store(code, values, scenario.Parameters.Select(_lowering.Of));
            code.Run(Library.SetParameters, values);
        }

        foreach (var motion in scenario.Tables) MoveRows(code, motion);
        code.Finish("Sets the controller's parameters and table rows to their values at this time.");
    }

    private void MoveRows(Routine code, TableMotion motion)
    {
        var index = ports.Tables.ToList().FindIndex(table => table.Name == motion.Table.Name);
        var (table, width) = (ports.Tables[index], motion.Columns.Count);
        var rows = _module.ConstantArray("RowsOf" + table.Identifier, [.. table.Rows.SelectMany(row => row).Select(value => (Op)value)], width);
        var values = code.Reserve(table.Identifier + " row", DataType.Array(Scalar.Number, width));
        using var loop = code.Loop("row", table.Rows.Count, out var row);
        Store(code, values, motion.Columns.Select(LoweringWith(code.View("written", rows, row * width, width)).Of));
        code.Run(Library.SetRow, index, row, values);
    }
}
