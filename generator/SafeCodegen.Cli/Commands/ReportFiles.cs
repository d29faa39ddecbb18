using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Cli.Reports.Page;

namespace SafeCodegen.Cli.Commands;

/// <summary>Where <c>--report</c> and <c>--charts</c> ask for the pictures to go.</summary>
internal sealed class ReportFiles(ParseResult call) : IDisposable
{
    private const string PageOption = "--report";
    private const string ChartsOption = "--charts";

    private readonly WholeFile? _page = WholeFile.ForResults(call.GetValue<string>(PageOption));
    private readonly string? _chartFolder = call.GetValue<string>(ChartsOption);

    public bool AreWanted => _page is not null || _chartFolder is not null;

    public static void AddOptions(Command command)
    {
        command.Add(
            new Option<string>(PageOption) { Description = "Write one offline page of charts", HelpName = "FILE.html" });
        command.Add(
            new Option<string>(ChartsOption) { Description = "Write the page's main charts as SVG files", HelpName = "DIR" });
    }

    public void Write(Report report)
    {
        _page?.Write(HtmlPage.Of(report));
        var charts = report.Sections.SelectMany(section => section.Charts);
        if (_chartFolder is not null)
        {
            WholeFile.WriteAll(
                charts.Select(chart => (Path.Combine(_chartFolder, $"{chart.Name}.svg"), SvgChart.Of(chart) + "\n")));
        }

        _page?.Commit();
    }

    public void Dispose() => _page?.Dispose();
}
