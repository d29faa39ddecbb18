using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>scenario</c>.</summary>
internal sealed class ScenarioSection(
    Scope scope,
    IReadOnlyList<StateSpec> states,
    IReadOnlyList<InputSpec> inputs,
    IReadOnlyList<ParameterSpec> parameters,
    PlantReading plant)
{
    private Reporter Reporter => scope.Reporter;

    private IReadOnlyList<string> StateNames => [.. states.Select(state => state.Name)];

    private IReadOnlyList<string> InputNames => [.. inputs.Select(input => input.Name)];

    /// <summary>Null after an error.</summary>
    public ScenarioSpec? Read(Node node, double? sampleTime, IReadOnlyDictionary<string, BarrierTable?> tables)
    {
        var errorsBefore = Reporter.ErrorCount;
        var fields = new Fields(node, KeySet.Scenario, Reporter);
        var truth = Truth(fields["truth"], errorsBefore == 0 ? plant.Plant : null);
        var duration = Duration(fields.Required("duration", "10"), sampleTime);
        var start = new Located<IReadOnlyList<double>>(Start(fields["start"]), fields["start"]?.Span ?? fields.Span);
        if (Reporter.ErrorCount == errorsBefore) CheckUnmeasured(start);

        var paths = new Paths(scope, duration, fields.Span);
        fields.Conflict("track", "reference", "The reference is derived from the tracked paths.");
        fields.Conflict("track", "nominal", "Give the paths to follow, or your own control law.");
        fields.Conflict("reference", "nominal", "Give the reference, or your own control law.");

        var track = new Located<IReadOnlyList<TrackedPath>>(Track(fields["track"], paths),
            fields["track"]?.Span ?? fields.Span);
        var reference = Reporter.InOrder(fields["reference"], InputNames, "an input").Select(path => paths.Read(path))
            .ToList();
        var (parameterPaths, motions) = Motions(fields["parameters"], tables, paths);
        var disturbances = Disturbances(fields["disturbances"], paths, rangesAreSound: errorsBefore == 0);
        var nominal = Nominal(fields["nominal"], Reporter.ErrorCount > errorsBefore ? null : start.Value, parameterPaths);
        if (Reporter.ErrorCount > errorsBefore || duration == 0) return null;
        return new(duration, start, truth, track, reference, parameterPaths, motions)
        {
            Nominal = nominal,
            Disturbances = disturbances,
        };
    }

    private List<TrackedPath> Track(Node? node, Paths paths)
    {
        List<string> names = [.. StateNames, .. scope.LetNames];
        var tracked = new List<TrackedPath>();
        foreach (var (index, value) in Reporter.ByName(node, names, "a state or a let"))
        {
            var key = ((Mapping)node!).Entries.First(entry => entry.Name == names[index]).Key;
            var output = index < states.Count
                ? states[index].Symbol
                : scope.Resolve(key.Text, key.Span, Site.Output)?.Value;
            var path = paths.Read(value);
            if (output is not null) tracked.Add(new(key.Text, output, path));
        }

        return tracked;
    }

    /// <param name="start">Null where it is not worth evaluating the law there.</param>
    private List<Expr>? Nominal(Node? node, IReadOnlyList<double>? start, IReadOnlyList<Expr> parameterPaths)
    {
        if (node is null or { IsBlank: true }) return null;
        return [.. Reporter.InOrder(node, InputNames, "an input").Select(Law)];

        Expr Law(Node? cell)
        {
            var law = scope.Expression(cell, Site.Nominal)?.Value ?? scope.Graph.Zero;
            if (start is not null && !law.Evaluate(AtStart).IsFinite())
            {
                Reporter.Report(Rules.UndefinedValue, cell!.Span,
                    "This nominal input is not a finite number at the scenario's start.");
            }

            return law;
        }

        double AtStart(Symbol symbol) => symbol.Role switch
        {
            SymbolRole.State => start![symbol.Index],
            SymbolRole.Parameter => parameterPaths[symbol.Index].Evaluate(_ => 0),
            _ => 0,
        };
    }

    private List<Expr?> Disturbances(Node? node, Paths paths, bool rangesAreSound)
    {
        var cells = Reporter.InOrder(node, [.. plant.Disturbances.Select(disturbance => disturbance.Name)],
            "a disturbance");
        return [.. cells.Zip(plant.Disturbances, (cell, disturbance) => cell is null ? null : PathOf(cell, disturbance))];

        Expr PathOf(Node cell, DisturbanceSpec disturbance)
        {
            var errorsBefore = Reporter.ErrorCount;
            var path = paths.Read(cell);
            if (rangesAreSound && Reporter.ErrorCount == errorsBefore
                && paths.FirstTimeOutside(path, disturbance.Range) is { } time)
            {
                Reporter.Report(Rules.TruthOutsideRange, cell.Span,
                    $"At t = {NumberText.Rounded(time)}, '{disturbance.Name}' is outside its range "
                    + $"{disturbance.Range.Describe()}, so the guarantee does not cover this run.");
            }

            return path;
        }
    }

    /// <summary>0 after an error.</summary>
    private double Duration(Node? node, double? sampleTime)
    {
        if (scope.PositiveNumber(node, "'duration'") is not { } duration) return 0;
        var steps = duration.Value / sampleTime;
        if (steps > SpecLimits.SimulationSteps)
            Reporter.Limit(duration.Span, $"the scenario has more than {SpecLimits.SimulationSteps} samples");
        if (steps < 1)
            Reporter.Report(Rules.ValueNotAllowed, duration.Span, "'duration' must be at least one sample time.");
        return duration.Value;
    }

    private List<double> Start(Node? node)
    {
        var cells = node is Sequence { Items.Count: > 0 }
            ? Reporter.Cells(node, states.Count, $"{Wording.Count(states.Count, "value")} (one per state)")
            : Reporter.InOrder(node, StateNames, "a state");
        return [.. (cells ?? []).Select(cell => scope.Constant(cell)?.Value ?? 0)];
    }

    private void CheckUnmeasured(Located<IReadOnlyList<double>> start)
    {
        foreach (var state in states.Where(state => !state.IsMeasured))
        {
            if (state.Initial.Contains(start.Value[state.Symbol.Index])) continue;
            Reporter.Report(Rules.TruthOutsideRange, start.Span,
                $"'{state.Name}' starts at {NumberText.Rounded(start.Value[state.Symbol.Index])}, outside its "
                + $"initial range {state.Initial.Describe()}, so the guarantee does not cover this run.");
        }
    }

    /// <param name="sound">Null after any error, when ranges may be stand-ins that are not worth comparing with.</param>
    private List<double> Truth(Node? node, PlantSpec? sound)
    {
        // A known gain may be restated, so that one scenario serves a plant with and without that uncertainty.
        var knownGains = (plant.Plant?.Matrices?.Lambda ?? []).Where(gain => gain.Definition.IsConstant).ToList();
        var restated = plant.Plant is null ? InputNames : knownGains.Select(gain => gain.Name);
        var written = (node as Mapping)?.Entries.Select(entry => entry.Name) ?? [];
        List<string> names = [.. plant.Unknowns.Select(unknown => unknown.Name), .. restated.Intersect(written)];
        var cells = Reporter.InOrder(node, names, "an unknown of the plant");
        var values = cells.Select(cell => scope.Constant(cell)?.Value).ToList();
        var truth = plant.Unknowns.Select((unknown, i) => values[i] ?? unknown.Guess).ToList();
        if (sound is null) return truth;

        foreach (var gain in knownGains)
        {
            if (names.IndexOf(gain.Name) is not (>= 0 and var i) || (values[i] ?? gain.Guess) == gain.Guess) continue;
            Reporter.Report(Rules.OutsideRange, cells[i]!.Span,
                $"The gain of '{gain.Name}' is known to be {NumberText.Rounded(gain.Guess)}. "
                + "To vary it, give it a range under 'lambda'.");
        }

        var outside = Enumerable.Range(0, truth.Count).Where(i => !sound.Unknowns[i].Range.Contains(truth[i])).ToList();
        foreach (var i in outside)
        {
            Warn(cells[i]!,
                $"The truth of '{names[i]}', {NumberText.Rounded(truth[i])}, "
                + $"is outside its range {sound.Unknowns[i].Range.Describe()}");
        }

        if (outside.Count == 0 && node is not null
            && sound.Matrices?.ThetaSet?.Contains([.. truth.Take(sound.Matrices.Theta.Count)]) == false)
        {
            Warn(node, "The truth is outside theta_set");
        }

        return truth;

        void Warn(Node place, string finding) =>
            Reporter.Report(Rules.TruthOutsideRange, place.Span, finding + ", so the guarantee does not cover this run.");
    }

    private (IReadOnlyList<Expr> Parameters, IReadOnlyList<TableMotion> Tables) Motions(
        Node? node, IReadOnlyDictionary<string, BarrierTable?> tables, Paths paths)
    {
        List<string> names = [.. parameters.Select(parameter => parameter.Name), .. tables.Keys];
        var given = Reporter.InOrder(node, names, "a parameter or a barrier with 'each'");

        // A parameter and a barrier may share a name. A mapping of columns is then the barrier's.
        bool IsForTable(int index) =>
            index >= parameters.Count || (given[index] is Mapping && tables.ContainsKey(names[index]));

        var parameterPaths = paths.Complete(null, [.. parameters.Select((parameter, i) =>
            new Mover(parameter.Symbol, scope.Graph.Number(Rational.FromDouble(parameter.Value)), parameter.Rate,
                IsForTable(i) ? null : given[i]))]);
        var motions = new List<TableMotion>();
        foreach (var table in tables.Values.OfType<BarrierTable>())
        {
            var index = names.IndexOf(table.Name);
            var columns = Reporter.InOrder(IsForTable(index) ? given[index] : null,
                [.. table.Columns.Select(column => column.Symbol.Name)], "a column");
            var columnPaths = paths.Complete(table,
                [.. table.Columns.Select((column, i) => new Mover(column.Symbol, column.Symbol, column.Rate, columns[i]))]);
            if (!columnPaths.SequenceEqual(table.Columns.Select(column => column.Symbol)))
                motions.Add(new(table, columnPaths));
        }

        return (parameterPaths, motions);
    }
}
