using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>Fits a scenario's <c>track</c> to the controller's outputs.</summary>
internal static class TrackedOutputs
{
    /// <summary>
    /// The spec with a path for each output, in their order. One that had none stays where it starts.
    /// </summary>
    public static Spec Complete(Spec spec, IReadOnlyList<NamedExpression> outputs, DiagnosticBag diagnostics)
    {
        if (spec.Scenario is not { Track.Value: { Count: > 0 } given } scenario) return spec;

        var names = outputs.Select(output => output.Name).ToList();
        if (given.Select(path => path.Name).Except(names).ToList() is [_, ..] strangers)
        {
            var own = names.Count == 0
                ? "The controller has no outputs"
                : $"The controller steers {Phrases.Quoted(names)}";
            diagnostics.Report(Rules.CannotTrack, scenario.Track.Span,
                $"{own}, so the scenario cannot track {Phrases.Quoted(strangers)}. To steer what it tracks, "
                + $"write 'outputs: [{string.Join(", ", given.Select(path => path.Name))}]' under 'controller'.");
            return spec;
        }

        var paths = outputs.Select(output => given.FirstOrDefault(path => path.Name == output.Name)
            ?? new(output.Name, output.Value, output.Value.Substitute(AtStart)));
        return spec with { Scenario = scenario with { Track = scenario.Track with { Value = [.. paths] } } };

        Expr? AtStart(Expr node) => node is Symbol symbol
            ? spec.Graph.Number(Rational.FromDouble(spec.ValueAsWritten(symbol, scenario.Start.Value, [])))
            : null;
    }
}
