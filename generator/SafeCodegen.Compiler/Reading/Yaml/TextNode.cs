using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Text that knows where each of its characters stands in the file.</summary>
internal sealed class TextNode : Node
{
    private readonly SourceText _source;
    private readonly Func<int, int> _offsetOf;

    private TextNode(string text, SourceText source, Func<int, int> offsetOf, SourceSpan span) : base(span) =>
        (Text, _source, _offsetOf) = (text, source, offsetOf);

    public string Text { get; }

    /// <summary>The digits after the comma in 0,5: YAML reads them as a value of their own.</summary>
    public bool FollowsDigitAndComma =>
        Text.Length > 0 && char.IsDigit(Text[0]) && _offsetOf(0) is >= 2 and var start && _source.Text[start - 1] == ','
            && char.IsDigit(_source.Text[start - 2]);

    /// <summary>The value <paramref name="text"/>, which YAML read between two offsets.</summary>
    public static TextNode Between(SourceText source, int start, int end, string text, SourceSpan whereEmpty)
    {
        text = text.Trim();
        if (text.Length == 0) return new(text, source, _ => start, whereEmpty);
        if (end - start == text.Length) return new(text, source, index => start + index, source.Span(start, end));

        // Quotes, folding and escapes only take characters away. Matching from the end also passes over a block's
        // header and an anchor.
        var offsets = new int[text.Length];
        var offset = Math.Min(end, source.Text.Length);
        for (var i = text.Length - 1; i >= 0; i--)
        {
            if (!char.IsWhiteSpace(text[i]) && offset > start)
                offset = Math.Max(start, source.Text.LastIndexOf(text[i], offset - 1, offset - start));
            offsets[i] = offset;
        }

        return new(text, source, index => offsets[index], source.Span(offsets[0], offsets[text.Length - 1] + 1));
    }

    public SourceSpan SpanOf(int start, int end) =>
        start < end ? _source.Span(_offsetOf(start), _offsetOf(end - 1) + 1)
            : new(Span.EndLine, Span.EndColumn, Span.EndLine, Span.EndColumn);

    /// <summary>Text that another file gives, as if it were written here.</summary>
    public TextNode Standing(string text, SourceSpan span) => new(text, _source, _ => _offsetOf(0), span);

    public TextNode Slice(int start, int end) =>
        new(Text.Substring(start, end - start), _source, index => _offsetOf(start + index), SpanOf(start, end));
}
