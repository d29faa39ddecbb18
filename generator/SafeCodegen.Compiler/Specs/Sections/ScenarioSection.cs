using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs.Expressions;
using SafeCodegen.Compiler.Specs.Yaml;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Specs.Sections;

/// <summary>Reads <c>scenario</c>.</summary>
internal sealed class ScenarioSection(Scope scope, IReadOnlyList<StateSpec> states, IReadOnlyList<InputSpec> inputs, IReadOnlyList<UnknownSpec> unknowns, PlantSpec? plant)
{
    private Reporter Reporter => scope.Reporter;

    /// <summary>Null after an error.</summary>
    public ScenarioSpec? Read(Node node, double? sampleTime, IReadOnlyList<ParameterSpec> parameters, IReadOnlyDictionary<string, BarrierTable?> tables)
    {
        var errorsBefore = Reporter.ErrorCount;
        var fields = new Fields(node, KeySet.Scenario, Reporter);
        var duration = Duration(fields.Required("duration", "10"), sampleTime);
        var paths = new Paths(scope, duration ?? 0);
        var stateNames = states.Select(state => state.Name).ToList();

        var start = new double[states.Count];
        var startCells = fields["start"] is Sequence { Items.Count: > 0 }
            ? Reporter.Cells(fields["start"], states.Count, $"{Wording.Count(states.Count, "value")} (one per state)")?.Select((cell, index) => (index, cell)) ?? []
            : Reporter.ByName(fields["start"], stateNames, "a state");
        foreach (var (index, cell) in startCells) start[index] = scope.Constant(cell)?.Value ?? 0;

        fields.Conflict("track", "reference", "The reference is derived from the tracked paths.");
        var track = Reporter.ByName(fields["track"], stateNames, "a state").Select(pair => new TrackedPath(pair.Index, paths.Read(pair.Value) ?? scope.Graph.Zero)).ToList();
        var reference = inputs.Select(_ => scope.Graph.Zero).ToArray();
        foreach (var (index, value) in Reporter.ByName(fields["reference"], [.. inputs.Select(input => input.Name)], "an input"))
            reference[index] = paths.Read(value) ?? scope.Graph.Zero;

        var truth = Truth(fields["truth"]);
        var (parameterPaths, motions) = Motions(fields["parameters"], parameters, tables, paths, fields.Span);
        return Reporter.ErrorCount > errorsBefore || duration is null ? null
            : new(duration.Value, new(start, fields["start"]?.Span ?? fields.Span), truth, new(track, fields["track"]?.Span ?? fields.Span), reference, parameterPaths, motions);
    }

    private double? Duration(Node? node, double? sampleTime)
    {
        if (scope.PositiveNumber(node, "'duration'") is not { } duration) return null;
        var steps = duration.Value / sampleTime;
        if (steps > SpecLimits.SimulationSteps) Reporter.Limit(duration.Span, $"the scenario has more than {SpecLimits.SimulationSteps} samples");
        if (steps < 1) Reporter.Report(Rules.ValueNotAllowed, duration.Span, "'duration' must be at least one sample time.");
        return duration.Value;
    }

    private double[] Truth(Node? node)
    {
        var truth = unknowns.Select(unknown => unknown.Guess).ToArray();
        var names = unknowns.Select(unknown => unknown.Symbol.Name).ToList();

        // A known gain may be restated, so that one scenario serves a plant with and without that uncertainty.
        var restated = plant is { FromEquations: true } ? [] : inputs.Where(input => (node as Mapping)?.Entries.Any(entry => entry.Name == input.Name) == true).ToList();
        var isInBox = true;
        foreach (var (index, cell) in Reporter.ByName(node, [.. names, .. restated.Select(input => input.Name)], "an unknown of the plant"))
        {
            if (scope.Constant(cell)?.Value is not { } value) continue;
            if (index >= names.Count)
            {
                if (plant?.Lambda[restated[index - names.Count].Symbol.Index] is { } gain && gain.Guess != value && Reporter.ErrorCount == 0)
                    Reporter.Report(Rules.OutsideRange, cell.Span, $"The gain of '{gain.Name}' is known to be {NumberText.Rounded(gain.Guess)}. To vary it, give it a range under 'lambda'.");
                continue;
            }

            truth[index] = value;

            // After an error the range may be a stand-in.
            if (unknowns[index].Range.Contains(value) || (Reporter.ErrorCount > 0 && unknowns[index].Range.Width == 0)) continue;
            isInBox = false;
            Reporter.Report(Rules.TruthOutsideRange, cell.Span,
                $"The truth of '{names[index]}', {NumberText.Rounded(value)}, is outside its range {unknowns[index].Range.Describe()}, so the guarantee does not cover this run.");
        }

        if (isInBox && node is not null && plant?.ThetaSet is { } set && Reporter.ErrorCount == 0 && !set.Contains([.. truth.Take(plant.Theta.Count)]))
            Reporter.Report(Rules.TruthOutsideRange, node.Span, "The truth is outside theta_set, so the guarantee does not cover this run.");
        return truth;
    }

    private (IReadOnlyList<Expr>, IReadOnlyList<TableMotion>) Motions(
        Node? node, IReadOnlyList<ParameterSpec> parameters, IReadOnlyDictionary<string, BarrierTable?> tables, Paths paths, SourceSpan span)
    {
        var names = parameters.Select(parameter => parameter.Name).Concat(tables.Keys).ToList();
        var given = Reporter.ByName(node, names, "a parameter or a barrier with 'each'");
        var tableNodes = given.Where(pair => pair.Index >= parameters.Count || (pair.Value is Mapping && tables.ContainsKey(names[pair.Index])))
            .ToDictionary(pair => names[pair.Index], pair => pair.Value);
        var parameterNodes = given.Where(pair => !tableNodes.ContainsKey(names[pair.Index])).ToDictionary(pair => pair.Index, pair => pair.Value);
        var movers = parameters.Select((parameter, i) =>
            new Mover(parameter.Symbol, scope.Graph.Number(Rational.FromDouble(parameter.Value)), parameter.Rate, parameterNodes.TryGetValue(i, out var path) ? path : null));
        var parameterPaths = paths.Complete([.. movers], null, span);

        var motions = new List<TableMotion>();
        foreach (var table in tables.Values.OfType<BarrierTable>())
        {
            var columnNodes = Reporter.ByName(tableNodes.TryGetValue(table.Name, out var columns) ? columns : null, [.. table.Columns.Select(column => column.Symbol.Name)], "a column")
                .ToDictionary(pair => pair.Index, pair => pair.Value);
            var columnMovers = table.Columns.Select((column, i) => new Mover(column.Symbol, column.Symbol, column.Rate, columnNodes.TryGetValue(i, out var path) ? path : null));
            var columnPaths = paths.Complete([.. columnMovers], table, span);
            if (!columnPaths.SequenceEqual(table.Columns.Select(column => column.Symbol))) motions.Add(new(table, columnPaths));
        }

        return (parameterPaths, motions);
    }
}
