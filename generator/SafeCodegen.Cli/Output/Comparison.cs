using System.Text.Json.Nodes;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>The runs of every method that applies to a spec, as a table and as JSON.</summary>
internal sealed record Comparison(IReadOnlyList<RunSummary> Runs, IReadOnlyList<SkippedMethod> Skipped)
{
    public bool IsSafe => Runs.All(run => run.Result.IsSafe);

    public string Verdict =>
        IsSafe ? $"all {Whole(Runs.Count)} runs were safe." : $"{Whole(Runs.Count(run => !run.Result.IsSafe))} of {Whole(Runs.Count)} runs were UNSAFE.";

    public IReadOnlyList<string[]> Table =>
    [
        ["Method", "Safe", "Least margin", "Tracking error", "Jitter", "Largest input"],
        .. Runs.Select(run => new[]
        {
            run.Method, run.Result.IsSafe ? "yes" : run.Result is { Diverged: false, MinMargin: >= 0 } ? "NO (range)" : "NO",
            Short(run.Result.MinMargin), Short(run.Result.RmsMiss), Short(run.Result.Variation), Short(run.Result.MaxInput),
        }),
    ];

    /// <summary>What the table has no room to say.</summary>
    public IEnumerable<string> Notes =>
    [
        .. Runs.Where(run => !run.Result.IsSafe).Select(run => $"{run.Method}: {run.Verdict}"),
        .. Skipped.GroupBy(method => method.Reason, method => RunSummary.MethodName(method.Method, method.Smid))
            .Select(methods => $"Not run: {string.Join(", ", methods)}. {methods.Key}"),
    ];

    public void Print(Terminal terminal)
    {
        terminal.Paragraph($"{Runs[0].Info.Name}: {Verdict}");
        terminal.Table(Table, textColumns: 2);
        foreach (var note in Notes) terminal.Paragraph(note);
    }

    public JsonObject ToJson() => new()
    {
        ["name"] = Runs[0].Info.Name,
        ["safe"] = IsSafe,
        ["runs"] = new JsonArray([.. Runs.Select(run => run.ToJson())]),
        ["skipped"] = new JsonArray([.. Skipped.Select(method => new JsonObject { ["method"] = method.Method, ["smid"] = method.Smid, ["reason"] = method.Reason })]),
    };
}

internal sealed record SkippedMethod(string Method, bool Smid, string Reason);
