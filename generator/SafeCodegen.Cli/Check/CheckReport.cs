using System.Numerics;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>The design for people, to be read in a minute. Long lists and formulas are cut short; the JSON has them all.</summary>
internal sealed class CheckReport(ControllerDesign design, Terminal terminal)
{
    private const int MostChains = 12, LongestFormula = 200;

    private MatchedSpec Spec => (MatchedSpec)design.Spec;

    private IEnumerable<Expr> States => Spec.States.Select(state => state.Symbol);

    public void Write(IEnumerable<Diagnostic> diagnostics)
    {
        terminal.Paragraph($"{Spec.Name}: {CheckJson.Word(design.Tuning.Method)}{(design.Tuning.Smid is null ? "" : " with SMID")}, "
            + $"{Count(Spec.States.Count, "state")}, {Count(Spec.Inputs.Count, "input")}, sampled every {Short(Spec.SampleTime.Value)} s");
        Section(Spec.Matched.FromEquations ? "Plant, as derived from the dynamics" : "Plant", Plant());
        Section("Barriers", Barriers());
        Section("Reference model", ReferenceModel());
        Section("Settings (* is a default)", Settings());
        Section("Bounds", Bounds());
        Section("Conditions", design.Evidence.Conditions.Select(Condition));
        Section("Notes", diagnostics.Where(found => found.Rule.Severity == Severity.Note && found.Rule != Rules.ConditionNote)
            .Select(note => ($"line {Whole(note.Span.Line)}", note.Message)));
    }

    private static string Text(Expr formula) => Formula.Of(formula, LongestFormula);

    private static string Pole(Complex pole) => pole.Imaginary > 1e-6 * pole.Magnitude ? $"{Short(pole.Real)} ± {Short(pole.Imaginary)}i" : Short(pole.Real);

    private static (string, string) Estimate(EstimateSpec estimate, string label, bool isDerived) => (label, estimate.Range.Width == 0
        ? $"{Short(estimate.Guess)}, known"
        : $"{(isDerived ? $"{Text(estimate.Definition)}, " : "")}from {Short(estimate.Range.Low)} to {Short(estimate.Range.High)}, guess {Short(estimate.Guess)}");

    private static (string, string) Condition(Condition condition) => (
        condition.Verdict switch { Verdict.Holds => "holds", Verdict.Fails => "FAILS", Verdict.Note => "note", _ => "unknown" },
        $"{condition.Title}{condition.Basis switch { Basis.Searched => " (by search)", Basis.Estimated => " (rule of thumb)", _ => "" }}\n"
            + $"{condition.Finding} {condition.Advice}");

    private static string Setting(double value, object? given) => NumberText.Rounded(value) + (given is null ? "*" : "");

    private void Section(string title, IEnumerable<(string Label, string Text)> facts)
    {
        var all = facts.ToList();
        if (all.Count == 0) return;
        terminal.Out.WriteLine();
        terminal.Out.WriteLine(title);
        terminal.Facts(all);
    }

    private IEnumerable<(string, string)> Plant()
    {
        var (plant, graph) = (Spec.Matched, Spec.Graph);
        if (plant.FromEquations)
        {
            // Each input stands for all that acts through its column of B.
            Expr[] channels = [.. Spec.Inputs.Select((input, j) => graph.Symbol($"<{input.Name}>", SymbolRole.Input, j))];
            Expr[] theta = [.. plant.Theta.Select((estimate, i) => graph.Symbol(estimate.Name, SymbolRole.Unknown, i))];
            foreach (var (state, a, b) in Spec.States.Zip(plant.A.Value, plant.B.Value))
                yield return ($"{state.Name}'", Text(graph.Dot(a, States) + graph.Dot(b, channels)));
            for (var j = 0; j < channels.Length; j++)
            {
                var rest = -graph.Dot(plant.F[j], theta) - plant.KnownTerm[j];
                var added = Text(rest) switch { "0" => "", ['-', .. var negated] => $" - {negated}", var text => $" + {text}" };
                yield return (Text(channels[j]), $"gain*{Spec.Inputs[j].Name}{added}");
            }
        }

        foreach (var estimate in plant.Theta) yield return Estimate(estimate, estimate.Name, plant.FromEquations && Text(estimate.Definition) != estimate.Name);
        foreach (var estimate in plant.Lambda) yield return Estimate(estimate, $"gain of {estimate.Name}", plant.FromEquations);
    }

    private IEnumerable<(string, string)> Barriers()
    {
        var written = design.Chains.Where(chain => chain.Barrier is not null).ToList();
        foreach (var chain in written.Take(MostChains))
        {
            var rows = chain.Barrier!.Table is { } table ? $", {Count(table.Rows.RowCount, "row")}" : "";
            List<string> lines = [$"relative degree {Whole(chain.RelativeDegree)}{rows}"];
            lines.AddRange(chain.Links.Select((link, i) => $"h{Whole(i + 1)} = {Text(link)}"));
            if (chain.Divisor is { } divisor)
                lines.Add($"divided by {(chain.Barrier.Normalize == Normalization.Auto ? $"sqrt(1 + |grad h{Whole(chain.RelativeDegree)}|^2/4)" : Text(divisor))}");
            yield return (chain.Name, string.Join('\n', lines));
        }

        if (written.Count > MostChains) yield return ("...", $"and {Whole(written.Count - MostChains)} more");
        foreach (var ranges in design.Chains.Where(chain => chain.Barrier is null).GroupBy(chain => chain.RelativeDegree))
            yield return ("ranges", $"relative degree {Whole(ranges.Key)}: {string.Join(", ", ranges.Select(chain => chain.Name))}");
    }

    private IEnumerable<(string, string)> ReferenceModel()
    {
        foreach (var (input, row) in Spec.Inputs.Zip(design.Linear.K.Rows))
            yield return ($"K for {input.Name}", Text(Spec.Graph.Dot(row.Select(entry => Spec.Graph.Number(Rational.FromDouble(entry))), States)));
        var poles = design.Linear.Poles.Where(pole => pole.Imaginary >= -1e-6 * pole.Magnitude).GroupBy(Pole);
        yield return ("poles", string.Join(", ", poles.Select(same => same.Count() == 1 ? same.Key : $"{same.Key} ({Whole(same.Count())} times)")));
        yield return ("tracks", string.Join(", ", design.Tracking.Outputs.Select(state => Spec.States[state].Name))
            + (design.Tracking.Gains.Count > 1 ? ", exactly along a smooth path" : ", exactly only at rest"));
    }

    private IEnumerable<(string, string)> Settings()
    {
        var (tuning, given) = (design.Tuning, Spec.Controller);
        yield return ("gamma", $"theta {Setting(tuning.GammaTheta, given.GammaTheta)}, lambda {Setting(tuning.GammaLambda, given.GammaLambda)}");
        yield return ("alpha", Setting(tuning.Alpha, given.Alpha));
        yield return ("softmin", Setting(tuning.Softmin, given.Softmin));
        if (tuning.Method is ControlMethod.Acbf or ControlMethod.Racbf)
        {
            yield return ("gamma_safety", Setting(tuning.GammaSafety, given.GammaSafety));
            yield break;
        }

        yield return ("delta", Setting(tuning.Delta, given.Delta));
        yield return ("relax", tuning.Relax is { } relax ? $"inner {Setting(relax.Inner, given.Relax)}, outer {Setting(relax.Outer, given.Relax)}" : "none");
        if (tuning.Kappa is { } kappa) yield return ("kappa", Setting(kappa, given.Kappa));
        if (tuning.Window is not { } window) yield break;
        yield return ("window", Text(window) + (given.Window is null ? " *" : ""));
        yield return ("sampling", CheckJson.Word(tuning.Sampling) + (given.Sampling is null ? "*" : ""));
    }

    private IEnumerable<(string, string)> Bounds()
    {
        var (proof, survey) = (design.Evidence.Kappa!, design.Evidence.SafeSet);
        yield return ("kappa", proof.Bound is { } bound ? $"{NumberText.Rounded(bound)}, proved over the ranges" : $"not proved: {proof.Obstacle}");
        yield return ("steepest", $"{NumberText.Rounded(proof.Steepest.Value)}, found on '{proof.SteepestChain.Name}' at {proof.Steepest.Place}");
        yield return ("h*", survey.AuthorityLoss is { } loss
            ? $"{NumberText.Rounded(loss.Value)}, found by search and not proved, at {loss.Place}"
            : "none found by search");
        yield return ("E", $"{Short(design.Linear.ErrorBound)}, a bound on |e| in continuous time, and usually a very loose one");
    }
}
