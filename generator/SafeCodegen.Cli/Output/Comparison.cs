using System.Text.Json.Nodes;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>The runs of every method that applies to a spec, as a table and as JSON.</summary>
internal sealed record Comparison(IReadOnlyList<RunSummary> Runs, IReadOnlyList<SkippedMethod> Skipped)
{
    public bool IsSafe => Runs.All(run => run.Result.IsSafe);

    public Outcome Outcome => Runs.Max(run => run.Outcome);

    public string Verdict => Outcome switch
    {
        Outcome.Unsafe => $"{Whole(Runs.Count(run => !run.Result.IsSafe))} of {Count(Runs.Count, "run")} "
            + "crossed a barrier or a range: UNSAFE.",
        Outcome.Doubtful => $"none of {Count(Runs.Count, "run")} crossed a barrier, but see below.",
        _ => Runs.Count == 1 ? "the one run was safe." : $"all {Whole(Runs.Count)} runs were safe.",
    };

    public IReadOnlyList<string[]> Table =>
    [
        ["Method", "Safe", "Least margin", "Tracking error", "Jitter", "Peak input"],
        .. Runs.Select(Row),
    ];

    /// <summary>What the table has no room to say.</summary>
    public IEnumerable<string> Notes =>
    [
        $"Methods: {string.Join("; ", Glossary)}.",
        .. Runs.Where(run => run.IsAsWritten)
            .Select(run => $"As written, the spec gets the {run.LongMethod}."),
        "Tracking error is the rms distance from the path. Jitter is the total variation of the reference r"
            + (Runs.All(run => run.Info.HasReferenceModel()) ? "." : ", which for CBF is the input."),
        .. Runs.Where(run => run.Outcome != Outcome.Safe).Select(run => $"{run.Method}: {run.Verdict}"),
        .. Skipped.GroupBy(method => method.Reason, method => MethodNames.Short(method.Method, method.Smid))
            .Select(methods => $"Not run: {string.Join(", ", methods)}. {methods.Key}"),
    ];

    private IEnumerable<string> Glossary => Runs.Select(run => run.Info.Method)
        .Concat(Skipped.Select(method => method.Method))
        .Distinct().Select(MethodNames.Long).Append(MethodNames.Smid);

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
        ["runs"] = new JsonArray([.. Runs.Select(run => RunJson.Of(run.Info, run.Result))]),
        ["skipped"] = new JsonArray([.. Skipped.Select(method => method.ToJson())]),
    };

    private static string[] Row(RunSummary run)
    {
        var result = run.Result;
        var safe = result switch
        {
            { IsSafe: true } => "yes",
            { Diverged: false, MinMargin: >= 0 } => "NO (range)",
            _ => "NO",
        };
        double?[] figures = [result.MinMargin, result.RmsMiss, result.Variation, result.MaxInput];
        return [run.Method, safe, .. figures.Select(Short)];
    }
}

internal sealed record SkippedMethod(string Method, bool Smid, string Reason)
{
    public JsonObject ToJson() => new() { ["method"] = Method, ["smid"] = Smid, ["reason"] = Reason };
}
