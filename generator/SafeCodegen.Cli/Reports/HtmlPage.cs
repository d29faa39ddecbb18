using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Reports;

/// <summary>A report as one HTML file, with no script and nothing to fetch.</summary>
internal sealed partial class HtmlPage
{
    private const string Style = """
        body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 2em auto; padding: 0 1em; }
        h1 { font-size: 1.6em; margin-bottom: .4em; }
        h2 { font-size: 1.15em; margin: 1.8em 0 .8em; padding-bottom: .2em; border-bottom: 1px solid #ddd; }
        .verdict { padding: .5em .9em; border-left: 5px solid #0072B2; background: #e8f2f8; }
        .verdict.unsafe { border-color: #D55E00; background: #fbece0; font-weight: bold; }
        .verdict::first-letter { text-transform: uppercase; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .25em .9em; border-bottom: 1px solid #eee; text-align: left; vertical-align: top; white-space: pre-line; }
        thead th { border-color: #777; }
        thead th + th, thead + tbody td { text-align: right; }
        .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 1.2em 2em; }
        figure { margin: 0; break-inside: avoid; }
        figure.tall { grid-row: span 2; }
        svg { width: 100%; height: auto; }
        figcaption, .note { color: #555; font-size: .85em; }
        figcaption { padding-left: 11%; }
        summary { cursor: pointer; padding: .4em 0; font-weight: bold; }
        """;

    private readonly StringBuilder _html = new();
    private int _charts;

    public static string Of(Report report)
    {
        var page = new HtmlPage();
        page.Markup("""<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">""");
        page.Element("title", report.Title);
        page.Markup($"<style>\n{Style}\n</style></head><body>");
        page.Element("h1", report.Title);
        page.Body(report);
        page.Element("p", "These are simulations of the generated code against the spec's true plant. They are evidence, not proof.", "note");
        page.Markup("</body></html>");
        return page._html.ToString().ReplaceLineEndings("\n");
    }

    private void Body(Report report)
    {
        Element("p", report.Verdict, report.IsSafe ? "verdict" : "verdict unsafe");
        Table(report);
        foreach (var note in report.Notes) Element("p", note, "note");
        foreach (var section in report.Sections.Where(section => section.Charts.Count > 0))
        {
            Element("h2", section.Title);
            Markup("""<div class="charts">""");
            foreach (var chart in section.Charts) Figure(chart);
            Markup("</div>");
        }

        foreach (var (i, run) in report.Details.Index())
        {
            if (i == 0) Element("h2", "Each run, with its estimates");
            Markup("<details>");
            Element("summary", run.Title);
            Body(run);
            Markup("</details>");
        }
    }

    private void Table(Report report)
    {
        Markup("<table>");
        if (report.Header is { } header) Markup($"<thead>{Row(header, header.Length)}</thead>");
        Markup($"<tbody>{string.Concat(report.Table.Select(row => Row(row, headings: 1)))}</tbody></table>");

        static string Row(string[] cells, int headings) => $"<tr>{string.Concat(cells.Select((cell, i) => Tagged(i < headings ? "th" : "td", cell)))}</tr>\n";
    }

    private void Figure(Chart chart)
    {
        Markup(chart.IsTall ? """<figure class="tall">""" : "<figure>");

        // Every chart numbers its clip paths from 1, and a page has one space of ids.
        Markup(ClipPathId().Replace(chart.Svg, $"chart{Figures.Whole(++_charts)}-$0"));
        if (chart.Caption is not null) Element("figcaption", chart.Caption);
        Markup("</figure>");
    }

    private void Element(string tag, string text, string? classes = null) => Markup(Tagged(tag, text, classes));

    private void Markup(string markup) => _html.Append(markup).Append('\n');

    private static string Tagged(string tag, string text, string? classes = null) =>
        $"<{tag}{(classes is null ? "" : $" class=\"{classes}\"")}>{WebUtility.HtmlEncode(text)}</{tag}>";

    [GeneratedRegex("""(?<=id="|url\(#)clipPath""")]
    private static partial Regex ClipPathId();
}
