using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Scenarios.ScenarioWorld;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>
/// Each margin and table row at a point, and enclosures of it and of its rate over a box and a span of time.
/// </summary>
/// <param name="written">The margins that callers ask for, by index.</param>
/// <param name="margins">The same, with many of one form as one fixed table.</param>
internal sealed class ScenarioMargins(ScenarioWorld world, IReadOnlyList<Chain> written, IReadOnlyList<Chain> margins)
{
    // One routine chooses among at most so many margins, with so many nodes in all. More are halved.
    private const int MostMarginsInRoutine = 16;
    private const int MostNodesInRoutine = 150;

    private static readonly Variable Margin = Variable.Parameter("margin", Scalar.Index);
    private static readonly Variable Row = Variable.Parameter("row", Scalar.Index);
    private static readonly Variable Velocity = Variable.Parameter("velocity", DataType.Array(Scalar.Interval));

    public IReadOnlyList<int> RowCounts => [.. written.Select(chain => chain.Barrier?.Table?.Rows.RowCount ?? 1)];

    /// <summary>Of a path.</summary>
    public static Expr TimeDerivative(Expr path) =>
        path.Symbols().FirstOrDefault(symbol => symbol.Role == SymbolRole.Time) is { } time
            ? path.Graph.Derivative(path, time)
            : path.Graph.Zero;

    public IEnumerable<Procedure> Build()
    {
        Question[] questions =
        [
            new("MarginAt", "h.", [Margin, Row, Time, State], Op.Infinity, AtPoint),
            new("EncloseMargin", "Holds every h.", [Margin, Row, Times, Box], IntervalLowering.Unknown, OverBox),
            new("EncloseRate", "Holds every h'.", [Margin, Row, Times, Box, Velocity], IntervalLowering.Unknown, RateOverBox),
        ];
        if (margins.Count == written.Count)
            return [.. questions.Select(question => Answer(question, question.Name, 0, margins.Count))];
        var places = AddPlaces();
        return [.. questions.Select(question => Redirect(question, places))];
    }

    /// <summary>Expressions that are 0 wherever a value can jump. A pole needs none, as it shows in the rate.</summary>
    private static IEnumerable<Expr> JumpsOf(Expr value) =>
        Traversal.Nodes([value]).OfType<Call>().Select(call => call switch
        {
            { Function: Function.Sign or Function.IfPositive or Function.IfZero } => call.Operands[0],
            { Function: Function.Atan2, Operands: [var y, var x] } =>
                value.Graph.Call(Function.Abs, y) + value.Graph.Call(Function.Max, x, value.Graph.Zero),
            _ => null,
        }).OfType<Expr>();

    private static bool DependsOnTime(Expr value) => value.Symbols().Any(symbol => symbol.Role == SymbolRole.Time);

    private static bool HasPath(Symbol symbol) => symbol.Role is SymbolRole.Parameter or SymbolRole.Column;

    /// <summary>For each written margin, the index and the first row of the one that stands for it.</summary>
    private Variable AddPlaces()
    {
        var places = margins
            .SelectMany((chain, index) => NamesIn(chain).Select((name, row) => (name, index, row)))
            .ToDictionary(place => place.name, place => new[] { Op.Index(place.index), Op.Index(place.row) });
        return world.Module.ConstantArray(
            "Places", [.. written.SelectMany(chain => places[chain.Margin.Name])], rowLength: 16);

        static IReadOnlyList<string> NamesIn(Chain chain) =>
            chain.Barrier?.Table is { IsFixed: true } table ? table.Members : [chain.Margin.Name];
    }

    private Procedure Redirect(Question question, Variable places)
    {
        var answer = Answer(question, $"{question.Name} folded", 0, margins.Count);
        var code = world.Module.Begin(question.Name, question.Parameters);
        Argument[] place = [places[2 * Margin.Value], places[(2 * Margin.Value) + 1] + Row.Value];
        code.Return(code.Call(answer, [.. place, .. question.Parameters.Skip(place.Length)]));
        return code.Finish(question.Summary);
    }

    private Procedure Answer(Question question, string name, int first, int count)
    {
        var code = world.Module.Begin(name, question.Parameters);
        var nodes = Traversal.Nodes(margins.Skip(first).Take(count).Select(chain => chain.Margin.Value)).Count;
        if (count > MostMarginsInRoutine || (count > 1 && nodes > MostNodesInRoutine))
        {
            var half = count / 2;
            using (code.When(Margin.Value < Op.Index(first + half), "first half")) code.Return(Ask(first, half));
            code.Return(Ask(first + half, count - half));
            return code.Finish(question.Summary);
        }

        for (var index = first; index < first + count; index++)
        {
            var isLast = index == first + count - 1;
            using var branch = isLast
                ? default
                : code.When(Op.Same(Margin.Value, Op.Index(index)), margins[index].Margin.Name);
            code.Remark(margins[index].Margin.Name);
            code.Return(question.ValueOf(code, margins[index].Margin.Value, margins[index].Barrier?.Table));
        }

        if (count == 0) code.Return(question.WithNoMargins);
        return code.Finish(question.Summary);

        Op Ask(int from, int length) => code.Call(
            Answer(question, $"{question.Name} part", from, length),
            [.. question.Parameters.Select(parameter => (Argument)parameter)]);
    }

    private Op AtPoint(Routine code, Expr margin, BarrierTable? table) =>
        code.Fit(world.Lower(code, [margin], table, Row.Value))[0];

    private Op OverBox(Routine code, Expr margin, BarrierTable? table) =>
        margin is Symbol { Role: SymbolRole.Computed } computed
            ? world.Computed!.Enclose(code, computed, Row.Value)
            : code.Fit([Enclosing(code, table, []).Of(margin)])[0];

    private Op RateOverBox(Routine code, Expr margin, BarrierTable? table)
    {
        if (margin is Symbol { Role: SymbolRole.Computed } computed)
            return world.Computed!.EncloseRate(code, computed, Row.Value, Velocity);

        // Each moving symbol's rate stands in the derivative as a symbol of its own.
        var (paths, rates, rateRanges) =
            (world.EnclosingPaths(table, Row.Value), new Dictionary<Symbol, Expr>(), new Dictionary<Symbol, Op>());
        List<Op> surfaces = [];
        foreach (var symbol in margin.Symbols())
        {
            var path = HasPath(symbol) ? world.PathOf(symbol, table) : null;
            var slot = world.Offsets.SlotOf(symbol, table, Row.Value);
            if (path is not null && !DependsOnTime(path) && slot is null) continue;
            var rate = margin.Graph.Symbol($"{symbol.Name} rate", SymbolRole.Auxiliary, rates.Count);
            (rates[symbol], rateRanges[rate]) =
                (rate, path is null ? Velocity[symbol.Index] : paths.Of(TimeDerivative(path)));
            if (slot is not null) rateRanges[rate] += world.Offsets.Arrays!.Rates[slot];
            if (path is not null) surfaces.AddRange(JumpsOf(path).Where(DependsOnTime).Select(paths.Of));
        }

        var lowering = Enclosing(code, table, rateRanges);
        surfaces.AddRange(JumpsOf(margin).Where(surface => surface.Symbols().Any(rates.ContainsKey)).Select(lowering.Of));
        var fitted = code.Fit([lowering.Of(new Derivation(rates).Of(margin)), .. surfaces]);
        var isContinuous = Op.All(fitted.Skip(1).Select(surface => (surface.Low > 0) | (surface.High < 0)));
        return Op.Select(isContinuous, fitted[0], IntervalLowering.Unknown);
    }

    private IntervalLowering Enclosing(Routine code, BarrierTable? table, Dictionary<Symbol, Op> rateRanges) =>
        new(symbol => code.Name(symbol.Name,
            HasPath(symbol) ? world.Enclose(symbol, table, Row.Value)
            : symbol.Role == SymbolRole.State ? Box[symbol.Index]
            : rateRanges[symbol]));

    /// <summary>A public routine that answers for any one margin.</summary>
    private sealed record Question(
        string Name, string Summary, Variable[] Parameters, Op WithNoMargins, Func<Routine, Expr, BarrierTable?, Op> ValueOf);
}
