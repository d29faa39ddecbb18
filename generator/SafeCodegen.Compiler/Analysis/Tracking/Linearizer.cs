using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Finds how the inputs steer the scenario's tracked outputs, or chooses outputs where it tracks none.</summary>
public sealed class Linearizer
{
    private const long Work = 20_000_000;

    private readonly Spec _spec;
    private readonly PlantFlow _flow;
    private readonly WorkBudget _budget;
    private readonly DiagnosticBag _diagnostics;

    private Linearizer(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var plant = spec.Plant;
        _spec = spec with
        {
            Plant = plant with
            {
                Drift = [.. plant.Drift.Select(plant.WithMiddleDisturbances)],
                InputMatrix = [.. plant.InputMatrix.Select(row => row.Select(plant.WithMiddleDisturbances).ToList())],
            },
        };
        (_flow, _budget, _diagnostics) = (new(_spec), new(Work, cancellation), diagnostics);
    }

    /// <summary>Null after an error, which only a scenario's <c>track</c> can cause.</summary>
    public static Linearization? Find(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation = default)
    {
        var linearizer = new Linearizer(spec, diagnostics, cancellation);
        return spec.Scenario is { Track.Value.Count: > 0 } scenario
            ? linearizer.OfScenario(scenario)
            : linearizer.OfDefaultOutputs();
    }

    private static string Names(IEnumerable<LinearizedOutput> outputs) => Quoted(outputs.Select(output => output.Name));

    /// <summary>
    /// Positions before their speeds: the states furthest from the inputs come first. Nobody asked for these outputs,
    /// so only those are taken that were found steerable at every state.
    /// </summary>
    private Linearization OfDefaultOutputs()
    {
        var candidates = _spec.States.Select(state => Differentiate(state.Name, state.Symbol)).OfType<LinearizedOutput>();
        List<LinearizedOutput> outputs = [];
        foreach (var candidate in candidates.OrderByDescending(output => output.RelativeDegree))
        {
            if (outputs.Count == _spec.Inputs.Count) break;
            var rows = DecouplingOf([.. outputs, candidate]);
            if (rows.FirstDependent is null && rows.FindSingularPoint(_budget) is null) outputs.Add(candidate);
        }

        return new(outputs, FreeStates(outputs));
    }

    private Linearization? OfScenario(ScenarioSpec scenario)
    {
        var paths = scenario.Track.Value;
        List<LinearizedOutput> outputs = [];
        foreach (var path in paths)
        {
            if (Differentiate(path.Name, path.Output) is not { } output)
                return Refuse(scenario, $"No input reaches '{path.Name}', however often it is differentiated.");
            outputs.Add(output);
        }

        if (outputs.Count > _spec.Inputs.Count)
        {
            return Refuse(scenario,
                Say($"{Wording.Count(_spec.Inputs.Count, "input")} cannot steer {outputs.Count} outputs independently."));
        }

        var rows = DecouplingOf(outputs);
        if (rows.FirstDependent is { } dependent)
        {
            return Refuse(scenario, dependent == 0
                ? $"The inputs' effect on '{outputs[0].Name}' cannot be told from zero."
                : $"The inputs cannot steer '{outputs[dependent].Name}' independently of {Names(outputs.Take(dependent))}: "
                    + "where they first appear in these outputs' derivatives, they push them in a fixed proportion.");
        }

        var linearization = new Linearization(outputs, FreeStates(outputs));
        ReportSingularity(scenario, outputs, rows);
        ReportFreeStates(scenario, linearization);
        return linearization;
    }

    /// <summary>Null where no input reaches the output.</summary>
    private LinearizedOutput? Differentiate(string name, Expr output)
    {
        List<Expr> derivatives = [output];
        while (derivatives.Count <= _spec.States.Count && _flow.MayBeReached(derivatives[derivatives.Count - 1]))
        {
            _budget.Spend(1);
            var last = derivatives[derivatives.Count - 1];
            var gains = _flow.InputGains(last);
            if (gains.Any(gain => !gain.IsZero)) return new(name, derivatives, _flow.Drift(last, table: null), gains);
            derivatives.Add(_flow.Rate(last, table: null));
        }

        return null;
    }

    private SampledRows DecouplingOf(IEnumerable<LinearizedOutput> outputs) =>
        new([.. outputs.Select(output => output.InputGains)], new(_spec, null));

    /// <summary>
    /// A state is determined where its gradient is a combination of those of the outputs and their derivatives.
    /// </summary>
    private List<Symbol> FreeStates(List<LinearizedOutput> outputs)
    {
        var states = _spec.States.Select(state => state.Symbol).ToList();
        if (outputs.Count == 0) return states;
        var gradients = outputs.SelectMany(output => output.Derivatives)
            .Select(derivative => _flow.Gradient(derivative).ToList());
        var determined = new SampledRows([.. gradients], new(_spec, null)).UnitVectorsInSpan();
        return [.. states.Where(state => !determined.Contains(state.Index))];
    }

    private void ReportSingularity(ScenarioSpec scenario, List<LinearizedOutput> outputs, SampledRows rows)
    {
        var lapse = $"the inputs cannot steer {Names(outputs)}{(outputs.Count > 1 ? " independently" : "")}";
        if (rows.IsSingularAt(symbol => _spec.ValueAsWritten(symbol, scenario.Start.Value, [])))
        {
            _diagnostics.Report(Rules.TrackingDoubtful, scenario.Track.Span,
                $"At the scenario's start {lapse}, so tracking may not get going. "
                + $"Start elsewhere, such as on the move. Or {NominalAdvice(scenario)}");
        }
        else if (rows.FindSingularPoint(_budget) is { } singular)
        {
            _diagnostics.Report(Rules.TrackingSingular, scenario.Track.Span,
                $"At {singular.Location} {lapse}, so tracking is poor near there. Safety does not depend on it.");
        }
    }

    private void ReportFreeStates(ScenarioSpec scenario, Linearization linearization)
    {
        if (linearization.FreeStates.Count == 0) return;
        var (free, several) =
            (Quoted(linearization.FreeStates.Select(state => state.Name)), linearization.FreeStates.Count > 1);
        var leaves = $"Tracking {Names(linearization.Outputs)} leaves {free} to {(several ? "themselves" : "itself")}";
        if (new InternalDynamics(_spec, linearization.Outputs).GrowthRate(scenario.Start.Value) is { } rate
            && rate * scenario.Duration > 1)
        {
            _diagnostics.Report(Rules.TrackingDoubtful, scenario.Track.Span,
                Say($"{leaves}, and near the scenario's start that motion is unstable: ")
                + Say($"it grows at {Digits.Up(rate, 3)} per second. ")
                + $"Track other outputs. Or {NominalAdvice(scenario)}");
        }
        else
        {
            _diagnostics.Report(Rules.FreeStates, scenario.Track.Span,
                $"{leaves}: only ranges and barriers hold {(several ? "them" : "it")}.");
        }
    }

    private Linearization? Refuse(ScenarioSpec scenario, string cause)
    {
        _diagnostics.Report(Rules.CannotTrack, scenario.Track.Span,
            $"{cause} Track other outputs. Or {NominalAdvice(scenario)}");
        return null;
    }

    private string NominalAdvice(ScenarioSpec scenario)
    {
        var paths = scenario.Track.Value;
        var laws = _spec.Inputs.Zip(paths, (input, path) => $"{input.Name}: 2*({Formula.Of(path.Path, 40)} - {path.Name})");
        return $"write your own control law in place of 'track', in the form 'nominal: {{{Wording.List([.. laws])}}}', "
            + "with each input an expression of the state and t. The controller then filters it.";
    }
}
