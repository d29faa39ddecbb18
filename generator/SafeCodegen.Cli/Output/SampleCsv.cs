using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Output;

/// <summary>Writes a header, and then a row for each sample as it comes.</summary>
internal sealed class SampleCsv
{
    private readonly WholeFile _file;
    private readonly List<Column> _columns;

    public SampleCsv(WholeFile file, ScenarioRun run)
    {
        var (info, scenario, outputs) = (run.Info, run.Scenario, run.Outputs);
        _file = file;
        _columns =
        [
            new("t", sample => sample.Time),
            .. Columns("", info.States, (sample, i) => sample.State[i]),
            .. Columns("", info.Inputs, (sample, i) => sample.Input[i]),
            new("hbar", sample => sample.SoftMargin),
            new("status", sample => (int)sample.Status),
            new("error", sample => sample.ErrorNorm),
            new("caution", sample => sample.Caution),
            .. Columns("h.", info.Margins, (sample, i) => sample.Margins[i]),
            .. Columns("path.", outputs, (sample, i) => sample.Path[i]),
            .. Columns("wish.", info.Inputs, (sample, i) => sample.Wish[i]),
            .. Columns("r.", info.Inputs, (sample, i) => sample.Reference[i]),
            .. Estimates("theta.", info.Theta, sample => sample.Theta),
            .. Estimates("lambda.", info.Inputs, sample => sample.Lambda),
            .. Columns("output.", outputs, (sample, i) => sample.Outputs[i])
                .Where((_, i) => !info.States.Contains(outputs[i])),
            .. Columns("w.", scenario.Disturbances.Select(each => each.Name), (sample, i) => sample.Disturbances[i]),
            .. Estimates(
                "observer.", run.Controller is IObservingController ? info.States : [], sample => sample.Observed),
            .. Columns(
                "", run.Controller is IBackupController ? ["reserve"] : [], (sample, _) => sample.Reserve!.Value),
        ];

        // States and inputs keep their names. A column of ours that would share one gives way.
        HashSet<string> taken = [.. info.States, .. info.Inputs];
        var spelledByUser = taken.Count;
        WriteRow(_columns.Select((column, i) =>
            Cell(i >= 1 && i <= spelledByUser ? column.Name : Unique(column.Name, taken))));
    }

    public void Write(Sample sample) => WriteRow(_columns.Select(column => Figures.Exact(column.Value(sample))));

    /// <summary>Text as one cell, which a spreadsheet does not take for a formula.</summary>
    public static string Cell(string text)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]) text = "'" + text;
        return text.AsSpan().ContainsAny(",;\"\r\n")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    private static string Unique(string name, HashSet<string> taken)
    {
        while (!taken.Add(name)) name += "_";
        return name;
    }

    private static IEnumerable<Column> Columns(
        string prefix, IEnumerable<string> names, Func<Sample, int, double> value) =>
        names.Select((name, i) => new Column(prefix + name, sample => value(sample, i)));

    private static IEnumerable<Column> Estimates(
        string prefix, IEnumerable<string> names, Func<Sample, IReadOnlyList<Estimate>> estimates) =>
        names.SelectMany((name, i) => new Column[]
        {
            new(prefix + name, sample => estimates(sample)[i].Value),
            new($"{prefix}{name}.low", sample => estimates(sample)[i].Low),
            new($"{prefix}{name}.high", sample => estimates(sample)[i].High),
        });

    private void WriteRow(IEnumerable<string> cells) => _file.Write(string.Join(',', cells) + "\n");

    private sealed record Column(string Name, Func<Sample, double> Value);
}
