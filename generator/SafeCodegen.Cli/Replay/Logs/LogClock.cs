using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>Turns the cells of a log's time column into seconds.</summary>
/// <param name="givenUnit">In seconds, where the user has said it.</param>
internal sealed partial class LogClock(Numerals numerals, string heading, decimal? givenUnit)
{
    private static readonly string[] DateForms =
        ["yyyy-MM-dd'T'H:mm:ss.FFFFFFFK", "yyyy-MM-dd H:mm:ss.FFFFFFFK", "yyyy/MM/dd H:mm:ss.FFFFFFFK"];

    private static readonly string[] ClockForms = [@"h\:mm\:ss\.FFFFFFF", @"h\:mm\:ss", @"m\:ss\.FFFFFFF", @"m\:ss"];

    private decimal? _unit = givenUnit ?? UnitIn(heading);
    private decimal? _firstDate;

    /// <summary>Takes the unit from a row below the header.</summary>
    public void SeeUnit(string cell) => _unit ??= UnitIn(cell);

    /// <summary>A number, a time of day, or a date, which counts from the log's first.</summary>
    /// <exception cref="FormatException">With the reason, for the user.</exception>
    public decimal Seconds(ReadOnlySpan<char> cell, long line)
    {
        if (!cell.Contains(':')) return numerals.ReadExactly(cell, line) * (_unit ?? 1);

        var text = DigitsPastTicks().Replace(cell.ToString().Replace(',', '.'), "");
        if (TimeSpan.TryParseExact(text, ClockForms, CultureInfo.InvariantCulture, out var clock))
            return (decimal)clock.Ticks / TimeSpan.TicksPerSecond;
        if (!DateTimeOffset.TryParseExact(
            text, DateForms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            throw new FormatException($"{Wording.Quote(cell.ToString())} is not a time. "
                + "Write seconds, 14:30:00.125 or 2024-01-31T14:30:00.125.");
        }

        var seconds = (decimal)date.UtcTicks / TimeSpan.TicksPerSecond;
        return seconds - (_firstDate ??= seconds);
    }

    private static decimal? UnitIn(string text) => LastWord().Match(text).Groups[1].Value.ToUpperInvariant() switch
    {
        "S" or "SEC" or "SECONDS" => 1,
        "MS" or "MILLIS" or "MILLISECONDS" => 1e-3m,
        "US" or "ΜS" or "µS" or "MICROS" or "MICROSECONDS" => 1e-6m,
        "NS" or "NANOSECONDS" => 1e-9m,
        "MIN" or "MINUTES" => 60,
        _ => null,
    };

    [GeneratedRegex(@"(\p{L}+)[\s)\]]*$")]
    private static partial Regex LastWord();

    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex DigitsPastTicks();
}
