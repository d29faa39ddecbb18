using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Scenarios.ScenarioWorld;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>The true plant as the user wrote it, and what the scenario asks of it.</summary>
internal sealed class ScenarioRoutines(ControllerDesign design, ControllerProgram controller, ScenarioTerms terms)
{
    private readonly ScenarioSpec _scenario = design.Spec.Scenario!;
    private readonly ScenarioWorld _world = new(design.Spec, controller.Ports, terms);
    private readonly List<Procedure> _entries = [];

    private Spec Spec => design.Spec;

    private IReadOnlyList<TrackedPath> Track => _scenario.Track.Value;

    private int PathOrder => controller.Path?.Order ?? 0;

    public ScenarioProgram Build()
    {
        AddDerivatives();
        AddDisturbances();
        AddMatchedParameters();
        AddPath();
        AddWish();
        AddValues("OutputsAt", [Time, State, Unknowns], "outputs", [.. Track.Select(path => path.Output)],
            "Where the outputs are.");
        AddValues(
            "NominalAt", [Time, State], "input", _scenario.Nominal ?? [], "The input of the user's own control law.");
        AddMove();
        AddUncertainValues();
        AddValues("CoupledLimitsAt", [Input], "margins", [.. Spec.CoupledLimits.Select(limit => limit.Margin)],
            "The margin of each limit that couples inputs.");
        var margins = Spec.Backup is null
            ? new ScenarioMargins(_world, Chain.OnePerMargin(design.Chains), Chain.OnePerMargin(design.StepChains))
            : MarginsWithoutChains();
        var links = new ScenarioLinks(_world, Spec.Backup is null ? design.StepChains : []);
        var sharpness = new ScenarioSharpness(Spec, _world);
        return new(Spec.Name, _world.Module, [.. _entries, links.Build(), .. margins.Build(), .. sharpness.Build()])
        {
            Duration = _scenario.Duration,
            Start = _scenario.Start.Value,
            StateRanges = [.. Spec.States.Select(state => ControllerFrame.BoundsOf(state.Range))],
            SensorErrors = [.. Spec.States.Select(state => state.Error?.Value ?? 0)],
            InputLimits = [.. Spec.Inputs.Select(input => ControllerFrame.BoundsOf(Spec.RangeOf(input.Symbol)))],
            Unknowns = [.. Spec.Plant.Unknowns.Select((unknown, k) =>
                (unknown.Name, ControllerFrame.BoundsOf(unknown.Range), _scenario.Truth[k]))],
            Disturbances = [.. Spec.Plant.Disturbances.Select((disturbance, k) =>
                (disturbance.Name, ControllerFrame.BoundsOf(disturbance.Range), DisturbancePath(k) is not null))],
            ThetaSet = terms.ThetaSet,
            Drive = _scenario.Nominal is not null ? ScenarioDrive.Filter
                : Track.Count > 0 ? ScenarioDrive.Track
                : ScenarioDrive.Step,
            TrackedStates = [.. Track.Select(path => path.State).Where(state => state >= 0)],
            OutputCount = Track.Count,
            PathOrder = PathOrder,
            Links = links.Names,
            RowCounts = margins.RowCounts,
            Loop = DescribeLoop(),
            Offsets = _world.Offsets.Arrays,
            UnreachedStates = UnreachedStates(),
            HasSharpOperations = sharpness.HasAny,
        };
    }

    private ScenarioMargins MarginsWithoutChains()
    {
        List<Chain> margins =
        [
            .. Spec.Barriers.Select(barrier => new Chain(barrier.Name, barrier, [barrier.MarginOrUnless], null)),
            .. Spec.States.Where(state => state.Enforce).SelectMany(state => new Chain[]
            {
                new($"{state.Name}.min", null, [state.Symbol - state.Low], null),
                new($"{state.Name}.max", null, [state.High - state.Symbol], null),
            }),
        ];
        margins = [.. controller.Ports.Margins.Names.Select(name => margins.First(margin => margin.Name == name))];
        return new(_world, margins, margins);
    }

    private ScenarioLoop DescribeLoop() => new(
        ControllerFrame.BoundsOf(Spec.Timing.Delay),
        Spec.Timing.Jitter,
        [.. Spec.States.Where(state => !state.IsMeasured)
            .Select(state => (state.Symbol.Index, ControllerFrame.BoundsOf(state.Initial)))],
        [.. Spec.Inputs.Select(input => (input.Initial, input.Slew ?? double.PositiveInfinity))],
        [.. Spec.CoupledLimits.Select(limit => limit.Name)],
        [.. Spec.Plant.Unknowns.Select(unknown => unknown.Drift)],
        _world.Offsets.Describe(_world.PathOf));

    private List<int> UnreachedStates()
    {
        var sources = Spec.Plant.Derivatives.Select(rate => rate.Symbols()).ToList();
        var unreached = Enumerable.Range(0, sources.Count).ToList();
        while (unreached.FindIndex(state => sources[state].Any(IsReached)) is >= 0 and var found)
            unreached.RemoveAt(found);
        return unreached;

        bool IsReached(Symbol symbol) =>
            symbol.Role is SymbolRole.Input or SymbolRole.Computed
            || (symbol.Role == SymbolRole.State && !unreached.Contains(symbol.Index));
    }

    private void AddUncertainValues()
    {
        var values = Library.Changes("values");
        var code = _world.Module.Begin("UncertainValuesAt", Time, values);
        foreach (var (symbol, table) in _world.Offsets.Members)
        {
            Op? row = null;
            using (table is null ? default : code.Loop("row", table.Rows.RowCount, out row))
            {
                code[values, _world.Offsets.SlotOf(symbol, table, row)!].Value =
                    _world.OfPaths(table, row).Of(_world.PathOf(symbol, table));
            }
        }

        Finish(code, "Where their paths put the values that have an error or a drift.");
    }

    private Expr? DisturbancePath(int index) => _scenario.Disturbances.ElementAtOrDefault(index);

    private Procedure AddValues(
        string name, Variable[] arguments, string resultName, IReadOnlyList<Expr> values, string summary)
    {
        var result = Result(resultName);
        var code = _world.Module.Begin(name, [.. arguments, result]);
        Store(code, result, _world.Lower(code, values));
        return Finish(code, summary);
    }

    private Procedure Finish(Routine code, string summary)
    {
        _entries.Add(code.Finish(summary));
        return _entries[_entries.Count - 1];
    }

    private void AddDerivatives()
    {
        var general = AddValues(
            "DerivativeAt", [Time, State, Input, Unknowns, Disturbances], "derivative", Spec.Plant.Derivatives,
            "x' of the true plant.");
        Op[] middles = [.. Spec.Plant.Disturbances.Select(disturbance => (Op)disturbance.Range.Middle)];
        var steady = middles.Length == 0
            ? Library.Nothing
            : _world.Module.ConstantArray("MiddleDisturbances", middles, middles.Length);
        var derivative = Result("derivative");
        var code = _world.Module.Begin("Derivative", State, Input, Unknowns, derivative);
        code.Run(general, (Op)0, State, Input, Unknowns, steady, derivative);
        Finish(code, "The same at the start, with each disturbance at the middle of its range.");
    }

    private void AddDisturbances()
    {
        var values = Library.Changes("disturbances");
        var code = _world.Module.Begin("DisturbancesAt", Time, values);
        for (var k = 0; k < Spec.Plant.Disturbances.Count; k++)
        {
            if (DisturbancePath(k) is { } path) code[values, k].Value = _world.OfPaths().Of(path);
        }

        Finish(code, "Writes the disturbances that have a path.");
    }

    private void AddMatchedParameters()
    {
        var (theta, lambda) = (Result("theta"), Result("lambda"));
        var code = _world.Module.Begin("MatchedParameters", Unknowns, theta, lambda);
        var values = _world.Lower(code, [.. terms.Theta, .. terms.Lambda]);
        Store(code, theta, values.Take(terms.Theta.Count));
        Store(code, lambda, values.Skip(terms.Theta.Count));
        Finish(code, "The θ and λ that these unknowns amount to.");
    }

    /// <summary>Each output's path, then the first derivative of each, and so on.</summary>
    private List<Op[]> PathDerivatives(Routine code, int highestOrder)
    {
        var (paths, lowering) = (Track.Select(tracked => tracked.Path).ToList(), _world.OfPaths());
        List<Op[]> orders = [];
        for (var order = 0; order <= highestOrder; order++)
        {
            if (order > 0) paths = paths.ConvertAll(ScenarioMargins.TimeDerivative);
            var suffix = order == 0 ? "path" : "derivative" + NumberText.Of(order);
            orders.Add(code.LetAll(Track.Select(tracked => $"{tracked.Name} {suffix}"), paths.Select(lowering.Of)));
        }

        return orders;
    }

    private void AddPath()
    {
        var (setPoint, derivatives) = (Result("setPoint"), Result("derivatives"));
        var code = _world.Module.Begin("PathAt", Time, setPoint, derivatives);
        var orders = PathDerivatives(code, PathOrder);
        Store(code, setPoint, orders[0]);
        Store(code, derivatives, orders.Skip(1).SelectMany(order => order));
        Finish(code, "Where the outputs should be, and the derivatives of that.");
    }

    private void AddWish()
    {
        var (referenceOut, pathOut) = (Result("reference"), Result("path"));
        var code = _world.Module.Begin("Wish", Time, referenceOut, pathOut);
        Op[] reference = [.. _scenario.Reference.Select(given => Track.Count == 0 ? _world.OfPaths().Of(given) : 0)];
        if (Track.Count > 0)
        {
            var orders = PathDerivatives(code, Math.Max(terms.PathGains.Count - 1, 0));
            Store(code, pathOut, orders[0]);
            foreach (var (gains, values) in terms.PathGains.Zip(orders, (gains, values) => (gains, values)))
                reference = reference.Plus(gains.Times(values));
        }

        Store(code, referenceOut, reference);
        Finish(code, "r* where it is a function of time, and where the outputs should be.");
    }

    private void AddMove()
    {
        var code = _world.Module.Begin("Move", Time, ScenarioProgram.Controller);
        if (_scenario.Parameters.Where((path, i) => !path.IsConstant || path.Value != Spec.Parameters[i].Value).Any())
        {
            var values = code.Reserve("parameters", DataType.Array(Scalar.Number, _scenario.Parameters.Count));
            Store(code, values, _scenario.Parameters.Select(_world.OfPaths().Of));
            code.Run(Library.SetParameters, values);
        }

        foreach (var motion in _scenario.Tables) MoveRows(code, motion);
        Finish(code, "Sets the controller's parameters and table rows to their values at this time.");
    }

    private void MoveRows(Routine code, TableMotion motion)
    {
        var index = controller.Ports.Tables.ToList().FindIndex(table => table.Name == motion.Table.Name);
        var table = controller.Ports.Tables[index];
        var values = code.Reserve(table.Identifier + " row", DataType.Array(Scalar.Number, motion.Columns.Count));
        using var loop = code.Loop("row", table.Rows.Count, out var row);
        Store(code, values, motion.Columns.Select(_world.OfPaths(motion.Table, row).Of));
        code.Run(Library.SetRow, index, row, values);
    }
}
