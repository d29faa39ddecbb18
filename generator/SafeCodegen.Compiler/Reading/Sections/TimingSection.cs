using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>delay</c> and <c>jitter</c>. One that has an error comes out as 0.</summary>
internal static class TimingSection
{
    /// <param name="sampleTime">Null where it has an error.</param>
    public static LoopTiming Read(Fields spec, double? sampleTime, Scope scope) =>
        (spec["delay"] ?? spec["jitter"]) is { } node
            ? new(Delay(spec["delay"], sampleTime, scope), Jitter(spec["jitter"], sampleTime, scope), node.Span)
            : LoopTiming.Ideal;

    private static ValueRange Delay(Node? node, double? sampleTime, Scope scope)
    {
        if (scope.NumberOrRange(node)?.Values is not { } delay) return default;
        if (delay.Low < 0)
        {
            scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span,
                "'delay' is the time from a measurement until its input acts, and must not be negative.");
            return default;
        }

        if (!(delay.High > SpecLimits.DelaySamples * sampleTime)) return delay;
        scope.Reporter.Limit(node!.Span,
            $"a delay of {NumberText.Rounded(delay.High)} seconds is more than {SpecLimits.DelaySamples} samples");
        return default;
    }

    private static double Jitter(Node? node, double? sampleTime, Scope scope)
    {
        var jitter = scope.Bound(node, "'jitter' is the most that a sample's length differs from 'sample_time'");
        if (!(jitter >= sampleTime)) return jitter;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span,
            $"'jitter' is in seconds, and must be less than the sample time, {NumberText.Rounded(sampleTime.Value)}.");
        return 0;
    }
}
