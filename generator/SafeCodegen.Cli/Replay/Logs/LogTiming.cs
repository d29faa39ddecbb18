using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>Compares the steps between a log's times with the spec's samples.</summary>
internal sealed class LogTiming(LogFile file, Channel time, double sampleTime, double declaredJitter)
{
    /// <summary>
    /// Shares of a sample: a step that is off by more is a gap, and one that is off by less is exact.
    /// </summary>
    private const double MostUnevenness = 0.4, Rounding = 1e-6;

    /// <summary>The share of a sample by which the usual step may be off, beyond the spec's jitter.</summary>
    private const double MostRateError = 0.2;

    private const int StepsForRate = 1001;

    private readonly List<(double Step, long Line)> _firstSteps = [];

    public long Gaps { get; private set; }

    /// <summary>The most that a step which is no gap was off, if that is more than the spec allows.</summary>
    public (double Jitter, long Line)? Unevenness { get; private set; }

    /// <summary>Whether the step that ends in this line is not one sample.</summary>
    public bool IsGap(double step, long line)
    {
        if (step <= 0)
        {
            throw file.Mistake(line, step < 0
                ? "The time goes back. Give each run a file of its own, with its rows in the order of time."
                : "The time is that of the row before. Remove the repeated row; or if the times are too coarse "
                    + $"and the rows one sample apart, leave them out with --column {time.Name}=");
        }

        if (_firstSteps.Count < StepsForRate) _firstSteps.Add((step, line));
        var off = Math.Abs(step - sampleTime) - (Rounding * sampleTime);
        var isGap = off > Math.Max(declaredJitter, MostUnevenness * sampleTime);
        if (isGap) Gaps++;
        else if (off > (Unevenness?.Jitter ?? declaredJitter)) Unevenness = (Digits.Up(off, 2), line);
        return isGap;
    }

    /// <summary>
    /// Refuses a log that is not at the spec's rate, as the inputs between its rows are then not known.
    /// </summary>
    public void CheckRate(string heading)
    {
        if (_firstSteps.Count == 0) return;
        var (usual, line) = _firstSteps.Order().ElementAt((_firstSteps.Count - 1) / 2);
        if (Fits(usual)) return;

        var unit = new[] { 1e-3, 1e-6, 1e-9, sampleTime }.FirstOrDefault(unit => Fits(usual * unit));
        throw file.Mistake(line, $"The rows are {Given(usual)} apart, and sample_time is {Given(sampleTime)} seconds. "
            + (unit > 0 && time.Factor == 1
                ? $"If the times are not in seconds, say so: --column '{time.Name}={heading}*{Given(unit)}'."
                : "Log every sample once, or give the spec the sample_time at which the loop ran."));
    }

    private bool Fits(double step) => Math.Abs(step - sampleTime) <= declaredJitter + (MostRateError * sampleTime);
}
