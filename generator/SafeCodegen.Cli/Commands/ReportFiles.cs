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

    private readonly WholeFile? _page = NamedFiles.ForResults(call, PageOption);
    private readonly string? _chartFolder = call.GetValue<string>(ChartsOption);

    public bool AreWanted => _page is not null || _chartFolder is not null;

    public static void AddOptions(Command command)
    {
        Add(PageOption, "FILE.html", "Write one offline page of charts");
        Add(ChartsOption, "DIR", "Write the page's main charts as SVG files");

        void Add(string name, string value, string description) =>
            command.Add(new Option<string>(name) { Description = description, HelpName = value });
    }

    public void Write(Report report)
    {
        _page?.Write(HtmlPage.Of(report));
        if (_chartFolder is not null)
        {
            var charts = report.Sections.SelectMany(section => section.Charts)
                .ToDictionary(chart => Path.Combine(_chartFolder, $"{chart.Name}.svg"));
            NamedFiles.RequireFree(call, charts.Keys);
            WholeFile.WriteAll(charts.Select(chart => (chart.Key, SvgChart.Of(chart.Value) + "\n")));
        }

        _page?.Commit();
    }

    public void Dispose() => _page?.Dispose();
}
