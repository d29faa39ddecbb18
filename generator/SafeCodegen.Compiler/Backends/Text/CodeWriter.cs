using System.Text;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes indented lines with "\n" endings. Blank lines never double up, and never touch a brace.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _atBlockStart = true;
    private bool _blankPending;

    public void Line(string line)
    {
        if (_blankPending && !_atBlockStart) _text.Append('\n');
        _text.Append(' ', 4 * _depth).Append(line).Append('\n');
        _blankPending = _atBlockStart = false;
    }

    /// <summary>Writes a block of text at the current depth.</summary>
    public void Lines(string text)
    {
        foreach (var line in text.Replace("\r", "").TrimEnd('\n').Split('\n'))
        {
            if (line.Length == 0) Blank();
            else Line(line);
        }
    }

    public void Blank() => _blankPending = true;

    /// <summary>Starts a documented member. The summary is XML.</summary>
    public void Member(string summary, string declaration)
    {
        Blank();
        Line($"/// <summary>{summary}</summary>");
        Lines(declaration);
    }

    /// <summary>Writes the header, if any, and a pair of braces around what follows until the result is disposed.</summary>
    public Closer Block(string header = "")
    {
        if (header.Length > 0) Line(header);
        Line("{");
        _depth++;
        _atBlockStart = true;
        return new(() =>
        {
            _depth--;
            _blankPending = false;
            Line("}");
        });
    }

    public override string ToString() => _text.ToString();
}
