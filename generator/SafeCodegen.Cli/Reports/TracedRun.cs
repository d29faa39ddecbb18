using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>A run that has been made, with its curves.</summary>
internal sealed record TracedRun(RunSummary Summary, RunTrace Trace)
{
    /// <summary>For a legend, where the title already tells whether SMID is on.</summary>
    public string Label =>
        Summary.HasBackup ? "run" : Summary.IsAsWritten ? Summary.Method : MethodNames.Short(Summary.Info.Method);

    public OxyColor Color => Summary.IsAsWritten ? Palette.Sky : Palette.OfMethod(Summary.Info.Method);

    public static TracedRun Make(ScenarioRun run, Action<Sample>? onSample = null)
    {
        var trace = new RunTrace(run);
        return new(run.Simulate(onSample + trace.Add), trace);
    }

    /// <summary>An empty chart that holds the whole run.</summary>
    public Chart OverTime(string name, string title, string up)
    {
        var duration = Simulator.SampleCount(Trace.Run.Controller, Trace.Run.Scenario) * Summary.Info.SampleTime;
        return Chart.OverTime(name, title, up, Math.Max(duration, Trace.End));
    }

    /// <summary>
    /// Shades the stretches that were saturated, followed the backup or were unproved, and marks the first crossing.
    /// </summary>
    public Chart WithEvents(Chart chart, Stretches saturated)
    {
        chart.Add(saturated.Layer).Add(Trace.Backup.Layer).Add(Trace.Unassured.Layer);
        return Summary.Result.FirstCrossing is { } crossing
            ? chart.Add(new("first crossing", Mark.Moment, Palette.Limit, [new(crossing.Time, 0)]) { Thickness = 2 })
            : chart;
    }

    public Chart WithLimits(Chart chart, int input)
    {
        var (low, high) = Trace.Run.Scenario.InputLimits[input];
        return chart.Levels("limits", Palette.Limit, low, high);
    }
}
