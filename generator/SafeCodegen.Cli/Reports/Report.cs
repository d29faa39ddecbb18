using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Reports;

/// <summary>What a page shows.</summary>
/// <param name="Table">Rows whose first cell names them.</param>
/// <param name="Header">The table's column titles, if it has any.</param>
/// <param name="Details">Each run of a comparison, which the reader can unfold.</param>
internal sealed record Report(
    string Title,
    string Verdict,
    bool IsSafe,
    string[]? Header,
    IEnumerable<string[]> Table,
    IEnumerable<string> Notes,
    IReadOnlyList<Section> Sections,
    IEnumerable<Report> Details)
{
    public static Report OfRun(TracedRun run) => new(
        $"{run.Summary.Info.Name} under {run.Summary.Method}", run.Summary.Verdict, run.Summary.Result.IsSafe,
        Header: null, run.Summary.Facts().Select(fact => new[] { fact.Label, fact.Text }), Notes: [], new RunCharts(run).Sections(), Details: []);

    public static Report OfComparison(Comparison comparison, IReadOnlyList<TracedRun> runs) => new(
        $"{comparison.Runs[0].Info.Name} under every method", comparison.Verdict, comparison.IsSafe,
        comparison.Table[0], comparison.Table.Skip(1),
        comparison.Notes.Prepend("Tracking error is the rms distance from the wished path. Jitter is the total variation of the reference r."),
        new ComparisonCharts(runs).Sections(), runs.Select(OfRun));
}

internal sealed record Section(string Title, IReadOnlyList<Chart> Charts);
