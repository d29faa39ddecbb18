using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>scenario</c>.</summary>
internal sealed class ScenarioSection(Scope scope, IReadOnlyList<StateSpec> states, IReadOnlyList<InputSpec> inputs, PlantReading plant)
{
    private Reporter Reporter => scope.Reporter;

    private IReadOnlyList<string> StateNames => [.. states.Select(state => state.Name)];

    /// <summary>Null after an error.</summary>
    public ScenarioSpec? Read(Node node, double? sampleTime, IReadOnlyList<ParameterSpec> parameters, IReadOnlyDictionary<string, BarrierTable?> tables)
    {
        var errorsBefore = Reporter.ErrorCount;
        var fields = new Fields(node, KeySet.Scenario, Reporter);
        var truth = Truth(fields["truth"], errorsBefore == 0 ? plant.Plant : null);
        var duration = Duration(fields.Required("duration", "10"), sampleTime);
        var start = new Located<IReadOnlyList<double>>(Start(fields["start"]), fields["start"]?.Span ?? fields.Span);

        var paths = new Paths(scope, duration, fields.Span);
        fields.Conflict("track", "reference", "The reference is derived from the tracked paths.");
        var tracked = Reporter.ByName(fields["track"], StateNames, "a state").Select(pair => new TrackedPath(pair.Index, paths.Read(pair.Value)));
        var track = new Located<IReadOnlyList<TrackedPath>>([.. tracked], fields["track"]?.Span ?? fields.Span);
        var reference = Reporter.InOrder(fields["reference"], [.. inputs.Select(input => input.Name)], "an input").Select(path => paths.Read(path)).ToList();
        var (parameterPaths, motions) = Motions(fields["parameters"], parameters, tables, paths);
        return Reporter.ErrorCount > errorsBefore || duration == 0 ? null : new(duration, start, truth, track, reference, parameterPaths, motions);
    }

    /// <summary>0 after an error.</summary>
    private double Duration(Node? node, double? sampleTime)
    {
        if (scope.PositiveNumber(node, "'duration'") is not { } duration) return 0;
        var steps = duration.Value / sampleTime;
        if (steps > SpecLimits.SimulationSteps) Reporter.Limit(duration.Span, $"the scenario has more than {SpecLimits.SimulationSteps} samples");
        if (steps < 1) Reporter.Report(Rules.ValueNotAllowed, duration.Span, "'duration' must be at least one sample time.");
        return duration.Value;
    }

    private List<double> Start(Node? node)
    {
        var cells = node is Sequence { Items.Count: > 0 }
            ? Reporter.Cells(node, states.Count, $"{Wording.Count(states.Count, "value")} (one per state)")
            : Reporter.InOrder(node, StateNames, "a state");
        return [.. (cells ?? []).Select(cell => scope.Constant(cell)?.Value ?? 0)];
    }

    /// <param name="sound">Null after any error, when ranges may be stand-ins that are not worth comparing with.</param>
    private List<double> Truth(Node? node, PlantSpec? sound)
    {
        // A known gain may be restated, so that one scenario serves a plant with and without that uncertainty.
        var knownGains = (plant.Plant?.Matrices?.Lambda ?? []).Where(gain => gain.Definition.IsConstant && !plant.Plant!.Matrices!.FromEquations).ToList();
        var restated = plant.Plant is null ? inputs.Select(input => input.Name) : knownGains.Select(gain => gain.Name);
        var written = (node as Mapping)?.Entries.Select(entry => entry.Name) ?? [];
        List<string> names = [.. plant.Unknowns.Select(unknown => unknown.Symbol.Name), .. restated.Intersect(written)];
        var cells = Reporter.InOrder(node, names, "an unknown of the plant");
        var values = cells.Select(cell => scope.Constant(cell)?.Value).ToList();
        var truth = plant.Unknowns.Select((unknown, i) => values[i] ?? unknown.Guess).ToList();
        if (sound is null) return truth;

        foreach (var gain in knownGains)
        {
            if (names.IndexOf(gain.Name) is not (>= 0 and var i) || (values[i] ?? gain.Guess) == gain.Guess) continue;
            Reporter.Report(Rules.OutsideRange, cells[i]!.Span,
                $"The gain of '{gain.Name}' is known to be {NumberText.Rounded(gain.Guess)}. To vary it, give it a range under 'lambda'.");
        }

        var outside = Enumerable.Range(0, truth.Count).Where(i => !sound.Unknowns[i].Range.Contains(truth[i])).ToList();
        foreach (var i in outside)
            Warn(cells[i]!, $"The truth of '{names[i]}', {NumberText.Rounded(truth[i])}, is outside its range {sound.Unknowns[i].Range.Describe()}");
        if (outside.Count == 0 && node is not null && sound.Matrices?.ThetaSet?.Contains([.. truth.Take(sound.Matrices.Theta.Count)]) == false)
            Warn(node, "The truth is outside theta_set");
        return truth;

        void Warn(Node place, string finding) => Reporter.Report(Rules.TruthOutsideRange, place.Span, finding + ", so the guarantee does not cover this run.");
    }

    private (IReadOnlyList<Expr> Parameters, IReadOnlyList<TableMotion> Tables) Motions(
        Node? node, IReadOnlyList<ParameterSpec> parameters, IReadOnlyDictionary<string, BarrierTable?> tables, Paths paths)
    {
        List<string> names = [.. parameters.Select(parameter => parameter.Name), .. tables.Keys];
        var given = Reporter.InOrder(node, names, "a parameter or a barrier with 'each'");

        // A parameter and a barrier may share a name. A mapping of columns is then the barrier's.
        bool IsForTable(int index) => index >= parameters.Count || (given[index] is Mapping && tables.ContainsKey(names[index]));

        var parameterPaths = paths.Complete(null, [.. parameters.Select((parameter, i) =>
            new Mover(parameter.Symbol, scope.Graph.Number(Rational.FromDouble(parameter.Value)), parameter.Rate, IsForTable(i) ? null : given[i]))]);
        var motions = new List<TableMotion>();
        foreach (var table in tables.Values.OfType<BarrierTable>())
        {
            var index = names.IndexOf(table.Name);
            var columns = Reporter.InOrder(IsForTable(index) ? given[index] : null, [.. table.Columns.Select(column => column.Symbol.Name)], "a column");
            var columnPaths = paths.Complete(table, [.. table.Columns.Select((column, i) => new Mover(column.Symbol, column.Symbol, column.Rate, columns[i]))]);
            if (!columnPaths.SequenceEqual(table.Columns.Select(column => column.Symbol))) motions.Add(new(table, columnPaths));
        }

        return (parameterPaths, motions);
    }
}
