using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>
/// One sample of a log, with NaN for what is missing. A pass fills the same object again for each row.
/// </summary>
internal sealed class LogRow(Spec spec)
{
    public long Line { get; set; }

    /// <summary>In seconds.</summary>
    public double Time { get; set; }

    /// <summary>The sample before this one is not in the log.</summary>
    public bool FollowsGap { get; set; }

    public double[] State { get; } = [.. spec.States.Select(_ => double.NaN)];

    public double[] Input { get; } = new double[spec.Inputs.Count];

    public double[] Parameters { get; } = [.. spec.Parameters.Select(parameter => parameter.Value)];
}

/// <summary>A recording of a spec's loop. It is read whole once, so that no later pass can meet a mistake.</summary>
internal sealed class Log
{
    private readonly LogFile _file;
    private readonly Spec _spec;
    private readonly List<Channel> _channels;
    private readonly LogHeader _header;
    private readonly List<string> _notes = [];

    /// <param name="columns">By name, the heading that the user gave it.</param>
    public Log(LogFile file, Spec spec, IReadOnlyList<(string Name, string Heading)> columns)
    {
        (_file, _spec, _channels) = (file, spec, SpecChannels.Of(spec, columns));
        _header = LogHeader.Find(file, _channels);
        Jitter = spec.Timing.Jitter;
        Survey();
    }

    public long RowCount { get; private set; }

    public long Gaps { get; private set; }

    public double Start { get; private set; }

    public double End { get; private set; }

    /// <summary>The spec's, or more where the log's times need it.</summary>
    public double Jitter { get; private set; }

    /// <summary>What was assumed or left out.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Each name with the heading that it was read from.</summary>
    public IEnumerable<(string Name, string Heading)> Columns => _channels.Zip(_header.Columns)
        .Where(pair => pair.Second >= 0).Select(pair => (pair.First.Name, _header.Headings[pair.Second]));

    private bool HasTimes => _header.Columns[0] >= 0;

    /// <summary>Rows that a logger has added since the first pass are left out.</summary>
    public IEnumerable<LogRow> Rows()
    {
        using var reader = new LogReader(_file, _header, _channels);
        var count = 0L;
        foreach (var row in Rows(reader, NewTiming()))
        {
            yield return row;
            if (++count == RowCount) break;
        }
    }

    private LogTiming NewTiming() => new(_file, _channels[0], _spec.SampleTime.Value, _spec.Timing.Jitter);

    private IEnumerable<LogRow> Rows(LogReader reader, LogTiming timing)
    {
        var (row, count, last) = (new LogRow(_spec), 0L, default(decimal?));
        var targets = SpecChannels.PlacesIn(row, _spec).ToList();
        while (reader.Read())
        {
            if ((HasTimes ? reader.Time : count++ * (decimal)_spec.SampleTime.Value) is not { } time) continue;
            (row.Line, row.Time) = (reader.Line, (double)time);
            row.FollowsGap = last is null || timing.IsGap((double)(time - last.Value), reader.Line);
            for (var channel = 1; channel < _channels.Count; channel++)
            {
                var (values, index) = targets[channel - 1];
                if (_header.Columns[channel] >= 0) values[index] = reader.Values[channel];
            }

            last = time;
            yield return row;
        }
    }

    private void Survey()
    {
        using var reader = new LogReader(_file, _header, _channels);
        var (timing, ranges, hasValues) = (NewTiming(), new RangeWatch(_spec), new bool[_channels.Count]);
        foreach (var row in Rows(reader, timing))
        {
            if (RowCount++ == 0) Start = row.Time;
            End = row.Time;
            ranges.See(row);
            for (var channel = 0; channel < hasValues.Length; channel++)
                hasValues[channel] |= !double.IsNaN(reader.Values[channel]);
        }

        if (RowCount == 0) throw _file.Mistake(_header.Line, "No row below this header has a time and numbers.");
        foreach (var column in _header.Columns.Where((column, channel) => column >= 0 && !hasValues[channel]))
            throw _file.Mistake(_header.Line, $"The column {Wording.Quote(_header.Headings[column])} has no values.");
        if (HasTimes) timing.CheckRate(_header.Headings[_header.Columns[0]]);
        (Gaps, Jitter) = (timing.Gaps, timing.Unevenness?.Jitter ?? Jitter);
        AddNotes(reader, timing);
        _notes.AddRange(ranges.Notes.Select(note => _file.At(note.Line, note.Text)));
    }

    private void AddNotes(LogReader reader, LogTiming timing)
    {
        if (!HasTimes && _channels[0].Headings.Count > 0)
        {
            Note(_header.Line, "No column holds the time, so the rows are taken to be one sample apart. "
                + $"If one does, name it with --column {_channels[0].Name}=HEADING.");
        }

        foreach (var channel in _channels.Skip(1).Where((_, i) => _header.Columns[i + 1] < 0))
            Note(_header.Line, $"No column holds the parameter '{channel.Name}', so it keeps the spec's value.");
        if (timing.Unevenness is var (jitter, line))
        {
            Note(line, $"This sample's length is off by up to {Given(jitter)} seconds, which is more than the spec's "
                + "jitter. The replay allows for it. "
                + $"If the loop ran so, and not just its logger, write 'jitter: {Given(jitter)}'.");
        }

        if (reader.Unread is var (last, reason)) Note(last, $"The log's end is left out from here. {reason}");

        void Note(long line, string text) => _notes.Add(_file.At(line, text));
    }
}
