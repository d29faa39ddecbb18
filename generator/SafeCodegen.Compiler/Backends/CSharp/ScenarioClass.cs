using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameScenario</c>: the true plant as the user wrote it, and what the scenario asks of it.</summary>
internal sealed class ScenarioClass(CodeWriter writer, ControllerModel model, ScenarioSpec scenario)
{
    private const string Simulation = "global::SafeCodegen.Simulation.";
    private const string List = "global::System.Collections.Generic.IReadOnlyList";

    private readonly MethodSet _methods = new(new([TypeName(model)]));

    private readonly Lowering _lowering = new(symbol => Op.Read(
        symbol.Role switch
        {
            SymbolRole.State => Element("state", symbol.Index),
            SymbolRole.Input => Element("input", symbol.Index),
            SymbolRole.Unknown => Element("unknowns", symbol.Index),
            SymbolRole.Column => Element("written", symbol.Index),
            SymbolRole.Time => "time",
            _ => throw new InvalidOperationException($"A scenario cannot depend on {symbol.Name}."),
        },
        Varies.Always));

    private MatchedSpec Spec => model.Spec;

    public static string TypeName(ControllerModel model) => model.Spec.Name + "Scenario";

    public void Write()
    {
        AddDerivative();
        AddMatchedParameters();
        AddWish();
        AddMove();
        writer.Line($"/// <summary>The true plant of <c>{Spec.Name}</c> and its scenario, for simulation.</summary>");
        using var body = writer.Block($"public sealed partial class {TypeName(model)} : {Simulation}IScenario");
        foreach (var table in scenario.Tables.Select(TableOf)) writer.Lines($"private static readonly double[] s_rowsOf{table.Name} =\n{RowLiterals(table.Spec.Rows)};");
        _methods.WriteFields(writer);

        var unknowns = Spec.Plant.Unknowns.Select((unknown, k) =>
            $"\n    new(\"{unknown.Symbol.Name}\", {Literal(unknown.Range.Low)}, {Literal(unknown.Range.High)}, {Literal(scenario.Truth[k])})");
        Property("double", "Duration", Literal(scenario.Duration));
        Property($"{List}<double>", "Start", Numbers(scenario.Start.Value));
        Property($"{List}<(double Low, double High)>", "StateRanges",
            Array("(double, double)", Spec.States.Select(state => $"({Literal(state.Range.Low)}, {Literal(state.Range.High)})")));
        Property($"{List}<{Simulation}UnknownQuantity>", "Unknowns", Array(Simulation + "UnknownQuantity", unknowns).Replace(" \n", "\n"));
        Property("IParameterSet?", "ThetaSet", WorkspaceWriter.ThetaSet(model) ?? "null");
        Property($"{List}<int>", "TrackedStates", Array("int", scenario.Track.Value.Select(path => NumberText.Of(path.State))));
        _methods.WriteMethods(writer);

        void Property(string type, string name, string value)
        {
            writer.Blank();
            writer.Lines($"/// <inheritdoc/>\npublic {type} {name} {{ get; }} = {value};");
        }
    }

    private static string Element(string span, int index) => $"{span}[{NumberText.Of(index)}]";

    private static void Store(Routine code, string span, IEnumerable<Op> values)
    {
        var fitted = code.Fit(values);
        for (var i = 0; i < fitted.Count; i++) code.Write(Element(span, i) + " = {0};", fitted[i]);
    }

    private TableModel TableOf(TableMotion motion) => model.Tables.First(table => table.Spec.Name == motion.Table.Name);

    private void NameSymbols(Routine code, IEnumerable<Expr> expressions)
    {
        foreach (var symbol in Traversal.Nodes(expressions).OfType<Symbol>().OrderBy(symbol => (symbol.Role, symbol.Index)))
            code.Let(symbol.Name, _lowering.Of(symbol));
    }

    private void AddDerivative()
    {
        var code = _methods.Begin("Derivative", Varies.Never, "state", "input", "unknowns", "derivative");
        NameSymbols(code, Spec.Plant.Derivatives);
        Store(code, "derivative", Spec.Plant.Derivatives.Select(_lowering.Of));
        code.Finish("x' of the true plant.",
            "public void Derivative(ReadOnlySpan<double> state, ReadOnlySpan<double> input, ReadOnlySpan<double> unknowns, Span<double> derivative)");
    }

    private void AddMatchedParameters()
    {
        var code = _methods.Begin("MatchedParameters", Varies.Never, "unknowns", "theta", "lambda");
        NameSymbols(code, Spec.Matched.Theta.Concat(Spec.Matched.Lambda).Select(estimate => estimate.Definition));
        Store(code, "theta", Spec.Matched.Theta.Select(theta => _lowering.Of(theta.Definition)));
        Store(code, "lambda", Spec.Matched.Lambda.Select(lambda => _lowering.Of(lambda.Definition)));
        code.Finish("The θ and λ that these unknowns amount to.", "public void MatchedParameters(ReadOnlySpan<double> unknowns, Span<double> theta, Span<double> lambda)");
    }

    private void AddWish()
    {
        var code = _methods.Begin("Wish", Varies.Never, "time", "reference", "path");
        var paths = scenario.Track.Value.Select(tracked => tracked.Path).ToList();
        var names = scenario.Track.Value.Select(tracked => Spec.States[tracked.State].Name).ToList();
        Op[] reference = [.. scenario.Reference.Select(wish => paths.Count == 0 ? _lowering.Of(wish) : 0)];
        for (var order = 0; order < model.Design.Tracking.Gains.Count && paths.Count > 0; order++)
        {
            if (order > 0) paths = [.. paths.Select(path => path.Symbols() is [var time] ? Spec.Graph.Derivative(path, time) : Spec.Graph.Zero)];
            var values = code.LetAll(names.Select(name => order == 0 ? name + " path" : $"{name} derivative{NumberText.Of(order)}"), paths.Select(_lowering.Of));
            if (order == 0) Store(code, "path", values);
            reference = reference.Plus(model.Design.Tracking.Gains[order].Times(values));
        }

        Store(code, "reference", reference);
        code.Finish("r*, and where the tracked states should be.", "public void Wish(double time, Span<double> reference, Span<double> path)");
    }

    private void AddMove()
    {
        var code = _methods.Begin("Move", Varies.Never, "time", "controller", "row", "written");
        if (scenario.Parameters.Where((path, i) => !path.IsConstant || path.Value != Spec.Parameters[i].Value).Any())
        {
            var values = Buffer("parameters", scenario.Parameters.Count);
            Store(code, values, scenario.Parameters.Select(_lowering.Of));
            code.Write($"controller.SetParameters({values});");
        }

        foreach (var motion in scenario.Tables)
        {
            var table = TableOf(motion);
            var (values, width) = (Buffer(table.Name + " row", motion.Columns.Count), NumberText.Of(motion.Columns.Count));
            using var loop = code.Block($"for (int row = 0; row < {NumberText.Of(table.Spec.Rows.RowCount)}; row++)");
            code.Write($"ReadOnlySpan<double> written = s_rowsOf{table.Name}.AsSpan(row * {width}, {width});");
            Store(code, values, motion.Columns.Select(_lowering.Of));
            code.Write($"controller.Table({NumberText.Of(model.Tables.ToList().IndexOf(table))}).Set(row, {values});");
        }

        code.Finish("Sets the controller's parameters and table rows to their values at this time.",
            "public void Move(double time, global::SafeCodegen.Runtime.ISafeController controller)");

        string Buffer(string name, int length)
        {
            var local = code.Local(name);
            code.Write($"Span<double> {local} = stackalloc double[{NumberText.Of(length)}];");
            return local;
        }
    }
}
