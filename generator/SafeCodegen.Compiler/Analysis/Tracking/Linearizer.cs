using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Finds how the inputs steer the controller's outputs, or chooses outputs where the spec gives none.</summary>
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

    /// <summary>The scenario, if it tracks. It changes only what is reported.</summary>
    private ScenarioSpec? TrackingScenario => _spec.Scenario is { Track.Value.Count: > 0 } scenario ? scenario : null;

    private SourceSpan Span => _spec.Controller.Outputs?.Span ?? TrackingScenario!.Track.Span;

    /// <summary>Null after an error, which only given outputs can cause.</summary>
    public static Linearization? Find(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation = default)
    {
        var linearizer = new Linearizer(spec, diagnostics, cancellation);
        var given = spec.Controller.Outputs;
        var found = given is null ? linearizer.OfDefaultOutputs() : linearizer.OfGivenOutputs(given.Value);
        if (found is { Outputs.Count: > 0 } && (given is not null || linearizer.TrackingScenario is not null))
            linearizer.ReportFreeStates(found);
        return found;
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

    private Linearization? OfGivenOutputs(IReadOnlyList<NamedExpression> given)
    {
        List<LinearizedOutput> outputs = [];
        foreach (var (name, value) in given)
        {
            if (Differentiate(name, value) is not { } output)
                return Refuse($"No input reaches '{name}', however often it is differentiated.");
            outputs.Add(output);
        }

        if (outputs.Count > _spec.Inputs.Count)
        {
            return Refuse(
                Say($"{Wording.Count(_spec.Inputs.Count, "input")} cannot steer {outputs.Count} outputs independently."));
        }

        var rows = DecouplingOf(outputs);
        if (rows.FirstDependent is { } dependent)
        {
            return Refuse(dependent == 0
                ? $"The inputs' effect on '{outputs[0].Name}' cannot be told from zero."
                : $"The inputs cannot steer '{outputs[dependent].Name}' independently of {Names(outputs.Take(dependent))}: "
                    + "where they first appear in these outputs' derivatives, they push them in a fixed proportion.");
        }

        ReportSingularity(outputs, rows);
        return new(outputs, FreeStates(outputs));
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

    private void ReportSingularity(List<LinearizedOutput> outputs, SampledRows rows)
    {
        var lapse = $"the inputs cannot steer {Names(outputs)}{(outputs.Count > 1 ? " independently" : "")}";
        if (TrackingScenario is { } scenario
            && rows.IsSingularAt(symbol => _spec.ValueAsWritten(symbol, scenario.Start.Value, [])))
        {
            _diagnostics.Report(Rules.TrackingDoubtful, Span,
                $"At the scenario's start {lapse}, so tracking may not get going. "
                + $"Start elsewhere, such as on the move. Or {NominalAdvice()}");
        }
        else if (rows.FindSingularPoint(_budget) is { } singular)
        {
            _diagnostics.Report(Rules.TrackingSingular, Span,
                $"At {singular.Location} {lapse}, so tracking is poor near there. Safety does not depend on it.");
        }
    }

    private void ReportFreeStates(Linearization linearization)
    {
        if (linearization.FreeStates.Count == 0) return;
        var (free, several) =
            (Quoted(linearization.FreeStates.Select(state => state.Name)), linearization.FreeStates.Count > 1);
        var leaves = $"Tracking {Names(linearization.Outputs)} leaves {free} to {(several ? "themselves" : "itself")}";
        if (TrackingScenario is { } scenario
            && new InternalDynamics(_spec, linearization.Outputs).GrowthRate(scenario.Start.Value) is { } rate
            && rate * scenario.Duration > 1)
        {
            _diagnostics.Report(Rules.TrackingDoubtful, Span,
                Say($"{leaves}, and near the scenario's start that motion is unstable: ")
                + Say($"it grows at {Digits.Up(rate, 3)} per second. ")
                + $"Track other outputs. Or {NominalAdvice()}");
        }
        else
        {
            _diagnostics.Report(Rules.FreeStates, Span,
                $"{leaves}: only ranges and barriers hold {(several ? "them" : "it")}.");
        }
    }

    private Linearization? Refuse(string cause)
    {
        _diagnostics.Report(Rules.CannotTrack, Span,
            $"{cause} Track other outputs." + (TrackingScenario is null ? "" : $" Or {NominalAdvice()}"));
        return null;
    }

    private string NominalAdvice()
    {
        var paths = TrackingScenario!.Track.Value;
        var laws = _spec.Inputs.Zip(paths, (input, path) => $"{input.Name}: 2*({Formula.Of(path.Path, 40)} - {path.Name})");
        return $"write your own control law in place of 'track', in the form 'nominal: {{{Wording.List([.. laws])}}}', "
            + "with each input an expression of the state and t. The controller then filters it.";
    }
}
