using System.Text.RegularExpressions;
using System.Xml.Linq;
using SafeCodegen.Cli.Reports;

namespace SafeCodegen.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("simulate", "pillar", "Path|unsafe|wished|pillar|Safety buffer|Reference for Fy|Input Fx|θ: damper|truth|bounds|time (s)||e|")]
    [InlineData("simulate", "moving-obstacles", "at 0 s|people|Weight on the worst plant|λ: gain of Fx")]
    [InlineData("compare", "wing-rock", "Paths, with SMID|unsafe|roll|ideal|aCBF|RaCBF|θ: c5")]
    public void A_report_is_one_offline_page_of_labelled_charts(string command, string spec, string labels)
    {
        ToolRun.Of(command, Repository.SpecPath(spec), "--report", _scratch.PathOf("report.html"), "--charts", _scratch.PathOf("charts"));
        var page = File.ReadAllText(_scratch.PathOf("report.html"));
        var charts = Regex.Matches(page, "<svg.*?</svg>", RegexOptions.Singleline).Select(chart => XElement.Parse(chart.Value)).ToList();
        var texts = charts.Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value).ToHashSet();

        Assert.Subset(texts, Regex.Matches(labels, @"\|e\||[^|]+").Select(label => label.Value).ToHashSet());
        Assert.Distinct(charts.Descendants().Attributes("id").Select(id => id.Value));
        Assert.DoesNotMatch("""<script|<link|src=|href=|url\((?!#)|NaN""", page);
        Assert.NotEmpty(Directory.GetFiles(_scratch.PathOf("charts")).Select(XDocument.Load));
    }

    [Fact]
    public void Text_stays_text()
    {
        const string Text = "</title></svg><b>\"&";
        var chart = Plot.OverTime(Text, Text, 1).Line(Text, [new(0, 0), new(1, 1)], Palette.Blue).ToChart("chart", Text);

        var page = HtmlPage.Of(new(Text, Text, true, [Text], [[Text, Text]], [Text], [new(Text, [chart])], []));

        Assert.DoesNotContain("<b>", page, StringComparison.Ordinal);
        Assert.Equal(12, Regex.Count(page, "&lt;b&gt;"));
    }
}
