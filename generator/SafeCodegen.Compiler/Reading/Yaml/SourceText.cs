using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// The file with one kind of line end, and with look-alike characters replaced one for one, so that every column stays
/// where it was.
/// </summary>
internal sealed class SourceText
{
    private readonly List<int> _lineStarts = [0];

    public SourceText(string text)
    {
        var letters = text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\n", "\n").ToCharArray();
        KeepCommentsWhole(letters);
        Text = new string(Array.ConvertAll(letters, Plain));
        for (var i = 0; i < Text.Length; i++)
        {
            if (Text[i] == '\n') _lineStarts.Add(i + 1);
        }
    }

    public string Text { get; }

    /// <summary>The offsets of Unicode's rarer line separators that have text after them inside a comment.</summary>
    public List<int> SeparatorsInComments { get; } = [];

    public int LineCount => _lineStarts.Count;

    public SourceSpan Span(int start, int end)
    {
        start = Math.Min(start, Text.Length);
        end = Math.Min(Math.Max(start, end), Text.Length);
        var (line, endLine) = (LineAt(start), LineAt(end));
        return new(line, start - LineStart(line) + 1, endLine, end - LineStart(endLine) + 1);
    }

    public int LineStart(int line) => _lineStarts[line - 1];

    public string Line(int line) =>
        Text.Substring(LineStart(line), (line < LineCount ? LineStart(line + 1) - 1 : Text.Length) - LineStart(line));

    private static char Plain(char letter) => letter switch
    {
        _ when letter == '\r' || IsRareSeparator(letter) => '\n',
        '\f' or '\u00A0' or (>= '\u2000' and <= '\u200B') or '\u202F' or '\u205F' or '\u2060' or '\u3000' or '\uFEFF' =>
            ' ',
        '−' or (>= '\u2010' and <= '\u2014') => '-',
        '×' or '·' or '⋅' or '∙' or '∗' => '*',
        '÷' or '∕' or '⁄' => '/',
        '“' or '”' or '„' => '"',
        '‘' or '’' or '′' or '´' => '\'',
        >= '₀' and <= '₉' => (char)(letter - '₀' + '0'),
        >= '！' and <= '～' => (char)(letter - '！' + '!'),
        _ => letter,
    };

    private static bool IsRareSeparator(char letter) => letter is '\u0085' or '\u2028' or '\u2029';

    /// <summary>
    /// Most editors show no break at such a separator, so it must not turn the rest of a comment into a setting.
    /// Only in a file that has no usual line ends does it end one.
    /// </summary>
    private void KeepCommentsWhole(char[] letters)
    {
        if (!letters.Any(IsRareSeparator) || new string(letters).TrimEnd().IndexOfAny(['\n', '\r']) < 0) return;
        var (inComment, separator) = (false, -1);
        for (var i = 0; i < letters.Length; i++)
        {
            var plain = Plain(letters[i]);
            var opensComment = plain == '#' && (i == 0 || char.IsWhiteSpace(Plain(letters[i - 1])));
            if (inComment && IsRareSeparator(letters[i]))
            {
                (letters[i], separator) = (' ', i);
            }
            else if (plain == '\n' || opensComment)
            {
                (inComment, separator) = (opensComment, -1);
            }
            else if (separator >= 0 && !char.IsWhiteSpace(plain))
            {
                SeparatorsInComments.Add(separator);
                separator = -1;
            }
        }
    }

    private int LineAt(int offset)
    {
        var found = _lineStarts.BinarySearch(offset);
        return found >= 0 ? found + 1 : ~found;
    }
}
