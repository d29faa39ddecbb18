using SafeCodegen.Compiler.Methods;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>Tells an input that chatters from one that merely moves a lot.</summary>
internal static class Chatter
{
    /// <summary>
    /// In spans of the limits: the mean move from one sample to the next, and the least in all. A hostile input, or a
    /// short run with a few large moves, stays under the second.
    /// </summary>
    private const double MostPerSample = 0.04, LeastInAll = 50;

    public static bool IsIn(SimulationResult result) =>
        !result.Diverged && Spans(result) >= Math.Max(LeastInAll, MostPerSample * result.Steps);

    /// <summary>Null where the input is calm.</summary>
    public static string? Advice(ControllerDesign design, SimulationOptions options, SimulationResult result)
    {
        if (options.Hostile || !IsIn(result)) return null;
        var remedy = options.Noise is not null
            ? "Declare each sensor's 'error', so that the filter can smooth its measurements."
            : design.Spec.Backup is not null
                ? "If the nominal input does so by itself, smooth that. Otherwise give the backup law lower gains."
            : design.Choice.KeepsPaperDefaults
                ? "Try sampling: damped, a lower gamma or a wider window; or name no method."
                : "If the nominal input does so by itself, smooth that. Otherwise lower controller.alpha.";
        return $"The input chatters: it moves by {Short(100 * Spans(result) / result.Steps)}% of its span "
            + $"from one sample to the next. {remedy}";
    }

    /// <summary>Without limits, the span is that of the run.</summary>
    private static double Spans(SimulationResult result) =>
        result.RelativeInputVariation ?? (result.MaxInput > 0 ? result.InputVariation / (2 * result.MaxInput) : 0);
}
