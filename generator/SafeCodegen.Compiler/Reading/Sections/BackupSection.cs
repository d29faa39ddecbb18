using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>backup</c>.</summary>
/// <param name="sampleTime">Null where it has an error.</param>
internal sealed class BackupSection(Scope scope, double? sampleTime, LoopTiming timing)
{
    /// <summary>The share by which a ratio of two decimal times can miss its value as a double.</summary>
    private const double Rounding = 1e-12;

    /// <summary>What has an error gets a stand-in, so that the rest is still read as a spec with a backup.</summary>
    public BackupSpec Read(Node node, IReadOnlyList<InputSpec> inputs)
    {
        var fields = new Fields(node, KeySet.Backup, scope.Reporter);
        var law = scope.Reporter.InOrder(fields["law"], [.. inputs.Select(input => input.Name)], "an input")
            .Select(cell => scope.Expression(cell, Site.BackupLaw)).ToList();
        var horizon = Horizon(fields.Required("horizon", "2"));
        return new(
            law.ConvertAll(written => written?.Value ?? scope.Graph.Zero),
            horizon ?? new(1, node.Span),
            SamplesPerUpdate(fields["sample_time"], horizon?.Value),
            node.Span)
        {
            Operations = scope.Operations(law.OfType<Written>()),
        };
    }

    private Located<double>? Horizon(Node? node)
    {
        if (scope.PositiveNumber(node, "'horizon'") is not { } horizon || sampleTime is not { } step) return null;
        var untilLaw = timing.Delay.High + step + timing.Jitter;
        if (horizon.Value <= untilLaw * (1 + Rounding))
        {
            scope.Reporter.Report(Rules.ValueNotAllowed, horizon.Span,
                $"The law first acts after {NumberText.Rounded(untilLaw)} seconds, so 'horizon' must be longer. "
                + "Give it the time that the law needs to bring the plant out of danger.");
            return null;
        }

        if (horizon.Value / step <= SpecLimits.HorizonSamples * (1 + Rounding)) return horizon;
        scope.Reporter.Limit(horizon.Span, $"the horizon has more than {SpecLimits.HorizonSamples} samples");
        return null;
    }

    private int SamplesPerUpdate(Node? node, double? horizon)
    {
        if (scope.PositiveNumber(node, "'sample_time'") is not { } held || sampleTime is not { } step) return 1;
        var samples = Math.Round(held.Value / step);
        var problem = samples < 1 || Math.Abs((held.Value / step) - samples) > Rounding * samples
            ? $"must be a whole multiple of the spec's, {NumberText.Rounded(step)}"
            : held.Value > horizon ? "must not be longer than its horizon" : null;
        if (problem is null) return horizon is null ? 1 : (int)samples;
        scope.Reporter.Report(Rules.ValueNotAllowed, held.Span, $"The backup's 'sample_time' {problem}.");
        return 1;
    }
}
