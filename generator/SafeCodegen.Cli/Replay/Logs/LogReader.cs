using nietras.SeparatedValues;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>One pass over a log's rows of numbers. The first channel is the time.</summary>
internal sealed class LogReader : IDisposable
{
    private const int MostFooterLines = 8;

    private readonly LogFile _file;
    private readonly LogHeader _header;
    private readonly IReadOnlyList<Channel> _channels;
    private readonly SepReader _csv;
    private readonly Numerals _numerals = new();
    private readonly LogClock _clock;
    private readonly List<int> _cells = [];
    private long _lastLine;
    private bool _hasData;

    public LogReader(LogFile file, LogHeader header, IReadOnlyList<Channel> channels)
    {
        (_file, _header, _channels, Values) = (file, header, channels, new double[channels.Count]);
        var (column, factor) = (header.Columns[0], channels[0].Factor);
        _clock = new(_numerals, column < 0 ? "" : header.Headings[column], factor == 1 ? null : (decimal)factor);
        var text = file.FromStart();
        for (var line = 0; line < header.Line; line++) text.ReadLine();
        _lastLine = header.Line;
        _csv = Guard(() => LogHeader.Options(header.Separator).From(text));
    }

    public long Line { get; private set; }

    /// <summary>In seconds. Null where the cell is empty, or the log has no times.</summary>
    public decimal? Time { get; private set; }

    /// <summary>By channel, and NaN for what is missing.</summary>
    public double[] Values { get; }

    /// <summary>
    /// The first row since the last sound one that cannot be read. It is forgiven only at the end, as a footer or a
    /// row that the logger did not finish.
    /// </summary>
    public (long Line, string Reason)? Unread { get; private set; }

    /// <summary>Moves to the next row of numbers.</summary>
    public bool Read()
    {
        while (Guard(_csv.MoveNext))
        {
            var row = _csv.Current;
            Line = ++_lastLine;
            LogHeader.ListCells(row, _header.Separator, _cells);
            if (row.Span.ContainsAny('\r', '\n')) CountQuotedLines(row);
            if (!IsSkipped(row) && TryRead(row)) return true;
        }

        if (_numerals.DoubtfulLine is { } line)
            throw _file.Mistake(line, "The commas here could be decimal, or group thousands. Use decimal points.");
        return false;
    }

    public void Dispose() => _csv.Dispose();

    private ReadOnlySpan<char> Cell(SepReader.Row row, int column) =>
        column >= 0 && column < _cells.Count ? Numerals.Bare(row[_cells[column]].Span) : [];

    private void CountQuotedLines(SepReader.Row row)
    {
        _lastLine += row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n");
        foreach (var cell in _cells)
        {
            if (row[cell].Span.ContainsAny('\r', '\n') && row[cell].Span.Trim() is not ['"', .., '"'])
                throw _file.Mistake(Line, "A '\"' here is not closed, and would hide the rows below. Remove it.");
        }
    }

    /// <summary>An empty row, a comment, the header again, or a row of units below it.</summary>
    private bool IsSkipped(SepReader.Row row)
    {
        var text = row.Span.TrimStart();
        if (text is ['#' or '%', ..] or ['/', '/', ..] && !Numerals.IsMissing(Cell(row, 0))) return true;
        if (_hasData && text.ContainsAnyInRange('0', '9') && !Cell(row, 0).SequenceEqual(_header.Headings[0]))
            return false;

        var (isEmpty, isHeader, hasNumber) = (true, true, false);
        foreach (var column in _header.Columns.Where(column => column >= 0))
        {
            isEmpty &= Cell(row, column).IsEmpty;
            isHeader &= Cell(row, column).SequenceEqual(_header.Headings[column]);
            hasNumber |= Numerals.LooksLikeNumber(Cell(row, column).ToString());
        }

        if (_hasData || hasNumber) return isEmpty || isHeader;
        _clock.SeeUnit(Cell(row, _header.Columns[0]).ToString());
        return true;
    }

    private bool TryRead(SepReader.Row row)
    {
        var problem = WrongLength(row) ?? ReadCells(row);
        if (problem is not null) Unread ??= (Line, problem);
        if (Unread is var (line, reason) && (problem is null || !_hasData || Line > line + MostFooterLines))
            throw _file.Mistake(line, reason);
        _hasData = true;
        return problem is null;
    }

    private string? WrongLength(SepReader.Row row)
    {
        var count = _cells.Count;
        while (count > _header.Headings.Count && Cell(row, count - 1).IsEmpty) count--;
        var isShort = count < _header.Headings.Count && (_header.Separator == ' ' || LacksChannel(count));
        if (count <= _header.Headings.Count && !isShort) return null;
        return $"This row has {Wording.Count(count, "cell")}, and the header {_header.Headings.Count}."
            + (!isShort && _header.Separator == ',' ? " With decimal commas, separate the cells by ';'." : "");
    }

    private bool LacksChannel(int cellCount) => _header.Columns.Any(column => column >= cellCount);

    private string? ReadCells(SepReader.Row row)
    {
        var channel = 0;
        try
        {
            var time = Cell(row, _header.Columns[0]);
            Time = Numerals.IsMissing(time) ? null : _clock.Seconds(time, Line);
            for (channel = 1; channel < Values.Length; channel++)
            {
                var cell = Cell(row, _header.Columns[channel]);
                Values[channel] = Numerals.IsMissing(cell)
                    ? double.NaN
                    : _numerals.Read(cell, Line) * _channels[channel].Factor;
            }

            return null;
        }
        catch (FormatException fault)
        {
            return $"Under {Wording.Quote(_header.Headings[_header.Columns[channel]])}, {fault.Message}";
        }
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw _file.Mistake(_lastLine + 1, "This row has no end. Look for a '\"' that is not closed.");
        }
        catch (IOException fault)
        {
            throw _file.Mistake(_lastLine + 1, fault.Message);
        }
    }
}
