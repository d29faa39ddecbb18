using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace SafeCodegen.Cli.Output;

/// <summary>
/// Standard output and error. Text is plain and 80 columns wide, so it is the same on a screen and in a pipe.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool showsProgress = false)
{
    private const int Width = 80;

    // The progress bar knows a screen by its writer.
    private readonly TextWriter _screen = error;

    private static readonly JsonSerializerOptions JsonOptions =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public TextWriter Out { get; } = new StandardWriter(
        output, reason => throw ToolException.WrongCall($"Cannot write to standard output: {reason}"));

    /// <summary>What cannot be written here is dropped, as there is nowhere left to say so.</summary>
    public TextWriter Error { get; } = new StandardWriter(error, _ => { });

    public void Json(JsonObject report) => Out.WriteLine(report.ToJsonString(JsonOptions));

    /// <summary>Wraps at the spaces.</summary>
    public void Paragraph(string text) => Write(new Text(text));

    /// <summary>An indented list of labels, each with text that wraps beside it.</summary>
    public void Facts(IEnumerable<(string Label, string Text)> facts)
    {
        var grid = new Grid().AddColumn(new GridColumn().NoWrap().Padding(2, 0, 2, 0))
            .AddColumn(new GridColumn().Padding(0, 0, 0, 0));
        foreach (var (label, text) in facts) grid.AddRow(new Text(label), new Text(text));
        Write(grid);
    }

    /// <summary>
    /// The first row is the header. Columns past the text columns hold numbers, and are set to the right.
    /// </summary>
    public void Table(IReadOnlyList<string[]> rows, int textColumns)
    {
        var grid = new Grid();
        for (var i = 0; i < rows[0].Length; i++)
        {
            var column = new GridColumn { Alignment = i < textColumns ? Justify.Left : Justify.Right };
            grid.AddColumn(column.Padding(2, 0, 0, 0));
        }

        foreach (var row in rows) grid.AddRow([.. row.Select(cell => new Text(cell))]);
        Write(grid);
    }

    /// <summary>
    /// Runs work that calls back once for each of its parts, from any thread. The bar shows only on a screen.
    /// </summary>
    public T WithProgress<T>(string label, long parts, Func<Action, T> work)
    {
        if (!showsProgress) return work(() => { });
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(_screen) });
        var bar = console.Progress().AutoClear(true).Columns(
            new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn());
        return bar.Start(context =>
        {
            var task = context.AddTask(label, maxValue: parts);
            return work(() => task.Increment(1));
        });
    }

    private void Write(IRenderable content)
    {
        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Width;
        console.Write(content);
        foreach (var line in text.ToString().TrimEnd().Split('\n')) Out.WriteLine(line.TrimEnd());
    }
}
