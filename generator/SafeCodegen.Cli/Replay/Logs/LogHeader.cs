using nietras.SeparatedValues;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>The row that names a log's columns, below any title.</summary>
/// <param name="Columns">For each channel, its column, or −1.</param>
internal sealed record LogHeader(int Line, char Separator, IReadOnlyList<string> Headings, IReadOnlyList<int> Columns)
{
    private const int MostLinesAbove = 1000, MostCharacters = 1 << 20;

    private static readonly char[] Separators = [',', ';', '\t', '|', ' '];

    private int RowsOfNumbersAbove { get; init; }

    public static LogHeader Find(LogFile file, IReadOnlyList<Channel> channels)
    {
        var lines = FirstLines(file);
        if (lines.All(string.IsNullOrWhiteSpace)) throw file.Mistake(1, "The log is empty.");

        var claimed = channels.SelectMany(channel => channel.Headings).ToHashSet();
        var candidates = Separators.SelectMany(separator => RowsOfNames(lines, separator)).Select(row =>
            (Row: row, Found: channels.Select(channel => channel.FindIn(row.Headings, claimed)).ToList())).ToList();
        if (candidates.Count == 0)
            throw file.Mistake(1, $"No row names the columns. Add one above the numbers, with {Names(channels)}.");

        // Any title splits at its spaces, so that separator is the last resort. A header may come again further down.
        var (header, found) = candidates.MaxBy(each => (
            channels.Where((channel, i) => channel.IsRequired && each.Found[i].Count > 0).Count(),
            each.Row.Separator != ' ',
            -each.Row.RowsOfNumbersAbove,
            each.Found.Count(columns => columns.Count > 0),
            each.Row.Line));
        header.Check(file, channels, found);
        return header with { Columns = found.ConvertAll(columns => columns.Count == 0 ? -1 : columns[0]) };
    }

    public static SepReaderOptions Options(char separator) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };

    /// <summary>Where spaces separate, a run of them is one separator.</summary>
    public static void ListCells(SepReader.Row row, char separator, List<int> cells)
    {
        cells.Clear();
        for (var i = 0; i < row.ColCount; i++)
        {
            if (separator != ' ' || !row[i].Span.IsWhiteSpace()) cells.Add(i);
        }
    }

    private static List<string> FirstLines(LogFile file)
    {
        using var reader = file.FromStart();
        var start = new char[MostCharacters];
        var text = new string(start, 0, reader.ReadBlock(start));
        return [.. text.Replace("\r\n", "\n", StringComparison.Ordinal).Split(['\r', '\n']).Take(MostLinesAbove + 1)];
    }

    /// <summary>Those that are mostly words, as a title, a header and a row of units are.</summary>
    private static IEnumerable<LogHeader> RowsOfNames(List<string> lines, char separator)
    {
        var numericRows = 0;
        for (var i = 0; i < lines.Count; i++)
        {
            var cells = Split(lines[i].TrimStart('#', '%', '/', ' '), separator);
            var numbers = cells.Count(Numerals.LooksLikeNumber);
            if (cells.Count > 1 && 2 * numbers < cells.Count(cell => cell.Length > 0))
                yield return new(i + 1, separator, cells, []) { RowsOfNumbersAbove = numericRows };
            if (numbers > 1) numericRows++;
        }
    }

    private static List<string> Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        if (!reader.MoveNext()) return [];
        List<int> cells = [];
        ListCells(reader.Current, separator, cells);
        return cells.ConvertAll(cell =>
            Numerals.Bare(reader.Current[cell].Span).ToString().Replace("\"\"", "\"", StringComparison.Ordinal));
    }

    private static string Names(IEnumerable<Channel> channels) =>
        Phrases.Quoted(channels.Where(channel => channel.IsRequired).Select(channel => channel.Name));

    private void Check(LogFile file, IReadOnlyList<Channel> channels, List<List<int>> found)
    {
        var missing = channels.Where((channel, i) => channel.IsRequired && found[i].Count == 0).ToList();
        if (missing is [var first, ..])
        {
            var wanted = missing.Select(channel => channel.Headings is [var heading, ..] ? heading : channel.Name);
            throw file.Mistake(Line, $"The log has no column {Phrases.Quoted(wanted)}. Its headings are "
                + $"{Wording.List([.. Headings.Where(heading => heading.Length > 0).Select(Wording.Quote)])}. "
                + $"Say which is which, as in --column {first.Name}=HEADING.");
        }

        if (found.FindIndex(columns => columns.Count > 1) is >= 0 and var index)
        {
            throw file.Mistake(Line, $"Columns {found[index][0] + 1} and {found[index][1] + 1} could both be "
                + $"'{channels[index].Name}'. Rename one, or choose with --column {channels[index].Name}=HEADING.");
        }
    }
}
