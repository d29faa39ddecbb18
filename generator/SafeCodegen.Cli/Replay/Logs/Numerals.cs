using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>Reads the numbers of one log, which has a decimal point or a decimal comma throughout.</summary>
internal sealed partial class Numerals
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> WordsForNothing =
        new HashSet<string>(
                ["", .. "- -- nan -nan na n/a null none #n/a #div/0! #value! #num! #ref!".Split(' ')],
                StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    private (char Mark, long Line)? _first;
    private bool _isSure;

    /// <summary>The first line with a comma, if every comma so far could group thousands as well.</summary>
    public long? DoubtfulLine => _first is (',', var line) && !_isSure ? line : null;

    /// <summary>A cell without its quotes and spaces.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var inner, '"'] ? inner.Trim() : cell.Trim();

    public static bool IsMissing(ReadOnlySpan<char> cell) => WordsForNothing.Contains(cell);

    public static bool LooksLikeNumber(string cell) => Numeral().IsMatch(cell);

    /// <exception cref="FormatException">With the reason, for the user.</exception>
    public double Read(ReadOnlySpan<char> cell, long line) =>
        double.TryParse(Plain(cell, line), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value) ? value : throw NoNumber(cell);

    /// <summary>For times, whose differences are far smaller than they are.</summary>
    public decimal ReadExactly(ReadOnlySpan<char> cell, long line) =>
        decimal.TryParse(Plain(cell, line), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) < 1e22m ? value : throw NoNumber(cell);

    private static FormatException NoNumber(ReadOnlySpan<char> cell) =>
        new($"{Wording.Quote(cell.ToString())} is not a finite number. Leave the cell empty if its value was lost.");

    [GeneratedRegex(@"^[-+−]?[.,]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$")]
    private static partial Regex Numeral();

    /// <summary>Thousands that are grouped by one mark, before decimals that follow the other.</summary>
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}((,[0-9]{3})+\.|(\.[0-9]{3})+,)[0-9]+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex CouldBeGrouped();

    private ReadOnlySpan<char> Plain(ReadOnlySpan<char> cell, long line)
    {
        if (cell.Contains('−')) cell = cell.ToString().Replace('−', '-');
        if (cell.LastIndexOfAny('.', ',') is not (>= 0 and var index)) return cell;

        var (mark, other) = cell[index] == '.' ? ('.', ',') : (',', '.');
        var isGrouped = cell.Contains(other);
        if (isGrouped ? !Grouped().IsMatch(cell) : mark == ',' && !Numeral().IsMatch(cell)) throw NoNumber(cell);
        if ((_first ??= (mark, line)).Mark != mark)
        {
            throw new FormatException($"{Wording.Quote(cell.ToString())} has '{mark}' where line {_first.Value.Line} "
                + $"has '{other}', so one of them may group thousands. Save the log with no grouping.");
        }

        if (mark == '.' && !isGrouped) return cell;
        _isSure |= !CouldBeGrouped().IsMatch(cell);
        return cell.ToString().Replace(other.ToString(), "", StringComparison.Ordinal).Replace(',', '.');
    }
}
