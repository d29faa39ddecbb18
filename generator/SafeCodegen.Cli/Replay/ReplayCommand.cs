using System.CommandLine;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Replay;

internal sealed class ReplayCommand : SpecCommand
{
    private readonly Argument<string> _log =
        new("LOG") { Description = "A CSV file of the time, the measured states and the inputs at each sample" };

    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "The column that holds t, a state, an input or a parameter. HEADING*0.001 converts its unit",
        HelpName = "NAME=HEADING",
    };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Check the spec against a log of the real machine", terminal)
    {
        Add(_log);
        Add(_columns);
        ReportFiles.AddOptions(this);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var columns = (call.GetValue(_columns) ?? []).Select(NameAndHeading).ToList();
        using var file = LogFile.Open(call.GetRequiredValue(_log));
        using var report = new ReportFiles(call);
        var result = SpecFile.Compile(call, path, new(), Terminal);
        var log = new Log(file, result.Design!.Spec, columns);
        foreach (var note in log.Notes) Terminal.Error.WriteLine(note);

        var spec = result.Design.Spec with { Timing = result.Design.Spec.Timing with { Jitter = log.Jitter } };
        var observer = new ObserverRun(spec);
        var filter = new FilterRun(CompiledSpec.Load(Followable(path, result)).CreateController(), spec);
        var charts = report.AreWanted ? new ReplayCharts(spec, log) : null;
        Follow(log, observer, filter, charts);
        if (observer.Checked == 0)
        {
            throw ToolException.WrongCall($"Nothing in '{file.Path}' could be checked: that takes two measurements, "
                + "with every input from one delay before the first, and a plant that the observer can follow.");
        }

        var summary = new ReplaySummary(
            spec, log, observer, filter, observer.Contradictions == 0 ? [] : Widenings(spec, log, observer.Checked));
        if (charts is not null) report.Write(summary.AsReport(charts.Sections()));
        if (asJson)
        {
            Terminal.Json(summary.AsJson());
        }
        else
        {
            Terminal.Paragraph($"{spec.Name}: {summary.Verdict}");
            Terminal.Facts(summary.Facts());
        }

        return observer.Contradictions == 0 ? ExitCode.Fine : ExitCode.Failed;
    }

    /// <summary>
    /// A slew counts from the last input that was applied, and only a controller with an observer can be told of that.
    /// </summary>
    private CompileResult Followable(string path, CompileResult result)
    {
        var written = result.Design!.Spec;
        if (written.UsesObserver || written.Inputs.All(input => input.Slew is null)) return result;
        var observed = SpecCompiler.WithObserver(written);
        return observed.Design is null ? SpecFile.Checked(path, observed, Terminal) : observed;
    }

    private static (string Name, string Heading) NameAndHeading(string column) =>
        column.Split('=', 2) is [var name, var heading]
            ? (name.Trim(), heading)
            : throw ToolException.WrongCall(
                $"--column: write NAME=HEADING, such as position=encoder, and not '{column}'.");

    private void Follow(Log log, ObserverRun observer, FilterRun filter, ReplayCharts? charts) =>
        Terminal.WithProgress("Replaying", log.RowCount, advance =>
        {
            foreach (var row in log.Rows())
            {
                var (agrees, stepsIn) = (observer.Step(row), filter.Step(row));
                charts?.Add(row, observer, agrees, filter.Input, stepsIn);
                advance();
            }

            return true;
        });

    private List<Widening> Widenings(Spec spec, Log log, long checkedRows)
    {
        var keys = Allowances.Of(spec).ToList();
        return Terminal.WithProgress("Widening", keys.Count, advance => keys.ConvertAll(key =>
        {
            var widening = new WideningSearch(spec, key.Bounds, RowsBorneOut).Run(key.Key, checkedRows);
            advance();
            return widening;
        }));

        long? RowsBorneOut(Spec wider)
        {
            var run = new ObserverRun(wider);
            return log.Rows().All(run.Step) ? run.Checked : null;
        }
    }
}
