using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>One pass ahead of the YAML parser, for what it would misread or explain badly. It keeps every offset.</summary>
internal sealed class YamlPreparation
{
    /// <summary>Stands for a comma between parentheses, at which YAML would split <c>[atan2(y, x)]</c>.</summary>
    public const char HiddenComma = '\uE000';

    private readonly char[] _text;
    private readonly Stack<int> _brackets = [];
    private readonly Stack<int> _commas = [];
    private readonly Stack<int> _commasBeforeParenthesis = [];

    private YamlPreparation(string text) => _text = text.ToCharArray();

    public string Text => new(_text);

    /// <summary>The offset of a <c>[</c> or <c>{</c> that is never closed.</summary>
    public int? UnclosedBracket { get; private set; }

    /// <summary>Null after an error.</summary>
    public static YamlPreparation? Of(SourceText source, Reporter reporter)
    {
        var prepared = new YamlPreparation(source.Text);
        var tabs = new List<int>();
        for (var number = 1; number <= source.LineCount; number++)
        {
            reporter.ThrowIfCancelled();
            var (line, start) = (source.Line(number), source.LineStart(number));
            var indent = line.Length - line.TrimStart(' ', '\t').Length;
            var isContent = indent < line.Length && line[indent] != '#';
            if (isContent && prepared._brackets.Count == 0 && line.IndexOf('\t', 0, indent) is >= 0 and var tab)
                tabs.Add(start + tab);
            if (prepared.ScanLine(start, start + line.Length) is not { } stray) continue;
            var message = source.Text[stray] == '\uFFFD'
                ? "This character is not in UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
                : $"The character U+{(int)source.Text[stray]:X4} cannot be part of a spec. "
                    + "Remove it, and save the file as plain text in UTF-8.";
            reporter.Report(Rules.InvalidYaml, source.Span(stray, stray + 1), message);
            return null;
        }

        if (prepared._brackets.Count > 0) prepared.UnclosedBracket ??= prepared._brackets.Peek();
        if (tabs.Count == 0) return prepared;
        var others = tabs.Count > 1 ? $", here and on {Wording.Count(tabs.Count - 1, "more line")}" : "";
        reporter.Report(Rules.TabIndent, source.Span(tabs[0], tabs[0] + 1),
            $"YAML does not allow a tab as indent. Use spaces{others}.");
        return null;
    }

    /// <summary>Gives the offset of a character that has no place in text.</summary>
    private int? ScanLine(int start, int end)
    {
        var (inComment, quotedUntil) = (false, -1);
        for (var i = start; i < end; i++)
        {
            var letter = _text[i];
            inComment |= letter == '#' && i > quotedUntil && (i == start || _text[i - 1] == ' ');
            if (!inComment && i > quotedUntil && OpensQuote(i, start)) quotedUntil = ClosingQuote(i, end);
            if (letter == '\t' || (inComment && letter != '#')) _text[i] = ' ';
            else if (char.IsControl(letter) || letter is HiddenComma or >= '\uFFFD') return i;
            else Track(letter, i);
        }

        return null;
    }

    /// <summary>A quote counts only where a value begins. Elsewhere it is a prime, or part of the text.</summary>
    private bool OpensQuote(int offset, int lineStart)
    {
        if (_text[offset] is not ('"' or '\'')) return false;
        var end = offset;
        while (end > lineStart && _text[end - 1] == ' ') end--;
        if (end == lineStart || _text[end - 1] is ':' or '-' or '[' or '{' or ',') return true;

        // An anchor may stand between a key and its value.
        var word = end;
        while (word > lineStart && _text[word - 1] != ' ') word--;
        return end < offset && _text[word] == '&';
    }

    /// <summary>The end of the line stands for a quote that is closed on a later one.</summary>
    private int ClosingQuote(int opening, int lineEnd)
    {
        var quote = _text[opening];
        for (var i = opening + 1; i < lineEnd; i++)
        {
            var isEscape = quote == '"' ? _text[i] == '\\' : _text[i] == quote && i + 1 < lineEnd && _text[i + 1] == quote;
            if (isEscape) i++;
            else if (_text[i] == quote) return i;
        }

        return lineEnd;
    }

    private bool IsPrime(int offset) =>
        offset > 0 && (Identifier.CanContinue(_text[offset - 1]) || _text[offset - 1] == '\'');

    private void Track(char letter, int offset)
    {
        switch (letter)
        {
            case '(':
                _commasBeforeParenthesis.Push(_commas.Count);
                return;
            case ',' when _commasBeforeParenthesis.Count > 0:
                _commas.Push(offset);
                return;
            case ')' when _commasBeforeParenthesis.Count > 0:
                for (var outer = _commasBeforeParenthesis.Pop(); _commas.Count > outer;) _text[_commas.Pop()] = HiddenComma;
                return;
            case '[' or '{':
                _brackets.Push(offset);
                break;
            case ']' or '}' when _brackets.Count > 0:
                var opening = _brackets.Pop();
                if ((_text[opening] == '[') != (letter == ']')) UnclosedBracket ??= opening;
                break;
            case '\'' when IsPrime(offset):
            case not (':' or '"' or '\''):
                return;
        }

        // No expression goes on past these, so a parenthesis that is still open hides nothing.
        _commasBeforeParenthesis.Clear();
        _commas.Clear();
    }
}
