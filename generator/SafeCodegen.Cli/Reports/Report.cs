using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Reports;

/// <summary>What a page shows.</summary>
internal sealed record Report(string Title, string Verdict, Outcome Outcome)
{
    public IReadOnlyList<FactTable> Tables { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<Section> Sections { get; init; } = [];

    /// <summary>For a robot's run: see <see cref="ArmView"/>.</summary>
    public string? Arm { get; init; }

    /// <summary>What the page rests on, to close it.</summary>
    public string Basis { get; init; } =
        "These are simulations of the generated code against the spec's true plant. They are evidence, not proof.";

    /// <summary>Single runs, which the reader can unfold.</summary>
    public RunDetails? Details { get; init; }

    public static Report OfRun(TracedRun run) =>
        new(run.Summary.Title, run.Summary.Verdict, run.Summary.Outcome)
        {
            Tables = [new("Result", run.Summary.Facts()), Settings(run), Setup(run)],
            Sections = new RunCharts(run).Sections(),
            Arm = ArmView.Of(run.Trace),
        };

    public static Report OfComparison(Comparison comparison, IReadOnlyList<TracedRun> runs) =>
        new($"{comparison.Runs[0].Info.Name} under every method", comparison.Verdict, comparison.Outcome)
        {
            Tables = [new("Results", comparison.Table[0], [.. comparison.Table.Skip(1)]), Setup(runs[0])],
            Notes = [.. comparison.Notes],
            Sections = new ComparisonCharts(runs).Sections(),
            Details = new("Each run, with its settings and estimates", [.. runs.Select(OfRun)]),
        };

    public static Report OfCampaign(CampaignSummary summary, CampaignTrace trace, TracedRun worst) =>
        new($"{summary.Worst.Title}, over many plants", summary.Verdict, summary.Outcome)
        {
            Tables = [new("Result", summary.Facts()), Settings(worst)],
            Notes = [$"Replay the worst run with: {summary.Replay}"],
            Sections = new CampaignCharts(trace, summary.Result, worst).Sections(),
            Details = new("The worst run", [OfRun(worst)]),
        };

    private static FactTable Settings(TracedRun run) =>
        new(DesignSettings.Title, DesignSettings.Of(run.Trace.Run.Design));

    private static FactTable Setup(TracedRun run) => new("True plant and scenario", RunSetup.Of(run.Trace.Run));
}

/// <param name="Header">The columns' titles, if they have any.</param>
/// <param name="Rows">The first cell of each names it.</param>
internal sealed record FactTable(string Title, string[]? Header, IReadOnlyList<string[]> Rows)
{
    public FactTable(string title, IEnumerable<(string Label, string Text)> facts)
        : this(title, Header: null, [.. facts.Select(fact => new[] { fact.Label, fact.Text })])
    {
    }
}

internal sealed record Section(string Title, IReadOnlyList<Chart> Charts);

internal sealed record RunDetails(string Title, IReadOnlyList<Report> Runs);
