using System.Globalization;
using System.Numerics;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Reading;

internal enum TokenKind
{
    Number,
    Name,

    /// <summary>An operator, a bracket, or any character that fits nothing else.</summary>
    Mark,

    /// <summary>Raised digits, as in x² and 10⁻³.</summary>
    Superscript,
    End,
}

/// <param name="Text">In its plain spelling: ≥ is <c>&gt;=</c>, and ² is <c>2</c>.</param>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End);

internal static class Lexer
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    private const int LongestNumber = 1000;

    /// <summary>The last token is the end.</summary>
    public static IReadOnlyList<Token> Tokens(string text)
    {
        var tokens = new List<Token>();
        var start = Skip(text, 0, char.IsWhiteSpace);
        while (start < text.Length)
        {
            var token = Next(text, start);
            tokens.Add(token);
            start = Skip(text, token.End, char.IsWhiteSpace);
        }

        tokens.Add(new(TokenKind.End, "", text.Length, text.Length));
        return tokens;
    }

    /// <summary>The exact value of a number, or null where it is far outside what a double holds.</summary>
    public static Rational? ValueOf(string number)
    {
        var parts = number.Split('e', 'E');
        var exponent = 0;
        if (parts.Length > 1
            && !int.TryParse(parts[1], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent))
        {
            return null;
        }

        if (number.Length > LongestNumber || exponent is < -LongestNumber or > LongestNumber) return null;
        if (parts[0].IndexOf('.') is >= 0 and var point) exponent -= parts[0].Length - point - 1;
        var digits = BigInteger.Parse(parts[0].Replace(".", ""), NumberStyles.AllowLeadingSign,
            CultureInfo.InvariantCulture);
        var scale = BigInteger.Pow(10, Math.Abs(exponent));
        return exponent < 0 ? new Rational(digits, scale) : new Rational(digits * scale, 1);
    }

    private static Token Next(string text, int start)
    {
        var first = text[start];
        var second = start + 1 < text.Length ? text[start + 1] : ' ';
        if (IsDigit(first) || (first == '.' && IsDigit(second))) return Cut(TokenKind.Number, NumberEnd(text, start));
        if (Identifier.CanStart(first)) return Cut(TokenKind.Name, NameEnd(text, start));
        if (IsRaisedDigit(first) || (first == '⁻' && IsRaisedDigit(second)))
        {
            var raised = Cut(TokenKind.Superscript, Skip(text, start + 1, IsRaisedDigit));
            var plain = raised.Text.Select(letter => "0123456789-"[Superscripts.IndexOf(letter)]);
            return raised with { Text = new string([.. plain]) };
        }

        var (mark, length) = (first, second) switch
        {
            ('*', '*') => ("^", 2),
            ('<', '=') or ('=', '<') => ("<=", 2),
            ('>', '=') or ('=', '>') => (">=", 2),
            ('=', '=') => ("==", 2),
            ('!' or '~', '=') => ("!=", 2),
            ('≤' or '⩽' or '≦', _) => ("<=", 1),
            ('≥' or '⩾' or '≧', _) => (">=", 1),
            ('≠', _) => ("!=", 1),
            _ when char.IsSurrogatePair(first, second) => (text.Substring(start, 2), 2),
            _ => (first.ToString(), 1),
        };
        return first == '√'
            ? new(TokenKind.Name, "sqrt", start, start + 1)
            : new(TokenKind.Mark, mark, start, start + length);

        Token Cut(TokenKind kind, int end) => new(kind, text.Substring(start, end - start), start, end);
    }

    /// <summary>A link's coordinate, such as <c>hand.x</c>, is one name.</summary>
    private static int NameEnd(string text, int start)
    {
        var end = Skip(text, start, Identifier.CanContinue);
        var hasAxis = end + 1 < text.Length && text[end] == '.' && text[end + 1] is 'x' or 'y' or 'z'
            && Skip(text, end + 1, Identifier.CanContinue) == end + 2;
        return hasAxis ? end + 2 : end;
    }

    private static int NumberEnd(string text, int start)
    {
        var end = Skip(text, start, IsDigit);
        if (end < text.Length && text[end] == '.') end = Skip(text, end + 1, IsDigit);
        if (end + 1 >= text.Length || text[end] is not ('e' or 'E')) return end;
        var digits = text[end + 1] is '+' or '-' ? end + 2 : end + 1;
        return digits < text.Length && IsDigit(text[digits]) ? Skip(text, digits, IsDigit) : end;
    }

    private static int Skip(string text, int index, Func<char, bool> fits)
    {
        while (index < text.Length && fits(text[index])) index++;
        return index;
    }

    private static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    private static bool IsRaisedDigit(char letter) => Superscripts.IndexOf(letter) is >= 0 and < 10;
}
