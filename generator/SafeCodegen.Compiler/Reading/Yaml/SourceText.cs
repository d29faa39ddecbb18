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
        Text = new string(Array.ConvertAll(letters, Plain));
        for (var i = 0; i < Text.Length; i++)
        {
            if (Text[i] == '\n') _lineStarts.Add(i + 1);
        }
    }

    public string Text { get; }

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
        '\r' or '\u0085' or '\u2028' or '\u2029' => '\n',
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

    private int LineAt(int offset)
    {
        var found = _lineStarts.BinarySearch(offset);
        return found >= 0 ? found + 1 : ~found;
    }
}
