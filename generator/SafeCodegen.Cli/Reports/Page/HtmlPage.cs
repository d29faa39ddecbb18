using System.Net;
using System.Text;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Reports.Page;

/// <summary>A report as one HTML file, with its plotting library inside and nothing to fetch.</summary>
internal sealed class HtmlPage
{
    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

    private const string Help = "Drag across a chart to zoom in time, or draw a box. Double-click to see it all again. "
        + "The legend shows the values under the cursor; click an entry to hide it.";

    private readonly StringBuilder _html = new();
    private readonly ChartData _data = new();
    private bool _hasArm;

    public static string Of(Report report)
    {
        var page = new HtmlPage();
        page.Markup("""<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">""");
        page.Markup("""<meta name="viewport" content="width=device-width, initial-scale=1">""");
        page.Markup($"""<meta http-equiv="Content-Security-Policy" content="{Policy}">""");
        page.Element("title", report.Title);
        page.Markup($"<style>\n{Asset("uPlot.min.css")}\n{Asset("report.css")}</style></head><body>");
        page.Element("h1", report.Title);
        page.Body(report, isOutermost: true);
        page.Element("p", report.Basis, "note");
        page.Markup($"""<script type="application/json" id="data">{page._data.ToJson()}</script>""");
        page.Markup($"<script>\n/*\n{Asset("uPlot.LICENSE")}\n*/\n{Asset("uPlot.iife.min.js")}</script>");
        page.Markup($"<script>\n{Asset("report.js")}{(page._hasArm ? Asset("arm.js") : "")}</script></body></html>");
        return page._html.ToString().ReplaceLineEndings("\n");
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Tagged(string tag, string text, string? classes = null) =>
        $"<{tag}{(classes is null ? "" : $" class=\"{classes}\"")}>{WebUtility.HtmlEncode(text)}</{tag}>";

    private static string Row(string[] cells, int headings) =>
        $"<tr>{string.Concat(cells.Select((cell, i) => Tagged(i < headings ? "th" : "td", cell)))}</tr>\n";

    private void Body(Report report, bool isOutermost)
    {
        Element("p", report.Verdict, $"verdict {Figures.Word(report.Outcome)}");
        Markup("""<div class="tables">""");
        foreach (var table in report.Tables.Where(table => table.Rows.Count > 0)) Table(table);
        Markup("</div>");
        foreach (var note in report.Notes) Element("p", note, "note");
        if (isOutermost)
        {
            Element("p", Help, "note");
            Markup("<noscript><p>The charts need JavaScript. "
                + "The option --charts writes them as SVG files.</p></noscript>");
        }

        if (report.Arm is { } arm) Arm(arm);
        foreach (var section in report.Sections.Where(section => section.Charts.Count > 0))
        {
            Element("h2", section.Title);
            Markup("""<div class="charts">""");
            foreach (var chart in section.Charts) Figure(chart);
            Markup("</div>");
        }

        if (report.Details is not { } details) return;
        Element("h2", details.Title);
        foreach (var run in details.Runs)
        {
            Markup(details.Runs.Count == 1 ? "<details open>" : "<details>");
            Element("summary", run.Title);
            Body(run, isOutermost: false);
            Markup("</details>");
        }
    }

    private void Arm(string data)
    {
        _hasArm = true;
        Element("h2", "The arm and its obstacles");
        Markup($"""<div class="arm"><script type="application/json">{data}</script><div class="charts"></div>""");
        Markup("""<label>At <input type="range" min="0"> <output></output></label></div>""");
        Element("p", "Move the slider, or the cursor over a chart in time. Point at a shape for its name.", "note");
    }

    private void Table(FactTable table)
    {
        Markup("<table>");
        Element("caption", table.Title);
        if (table.Header is { } header) Markup($"<thead>{Row(header, header.Length)}</thead>");
        Markup($"<tbody>{string.Concat(table.Rows.Select(row => Row(row, headings: 1)))}</tbody></table>");
    }

    private void Figure(Chart chart)
    {
        Markup($"""<figure{(chart.IsPlane ? " class=\"tall\"" : "")} data-name="{chart.Name}">""");
        Element("h3", chart.Title);
        Markup($"""<div class="plot" data-chart="{Figures.Whole(_data.Add(chart))}"></div>""");
        if (chart.Caption is not null) Element("figcaption", chart.Caption);
        Markup("</figure>");
    }

    private void Element(string tag, string text, string? classes = null) => Markup(Tagged(tag, text, classes));

    private void Markup(string markup) => _html.Append(markup).Append('\n');
}
