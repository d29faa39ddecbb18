using System.Text;
using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Comments in ASCII, which is all that some compilers for microcontrollers read.</summary>
internal static class CComments
{
    private const int Width = 104;
    private const string Greek = "αβγδεζηθικλμνξοπρςστυφχψω";

    private static readonly string[] GreekNames =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    private static readonly Dictionary<char, string> Symbols = new()
    {
        ['\u0302'] = "_hat",
        ['\u0304'] = "_bar",
        ['−'] = "-",
        ['–'] = "-",
        ['≥'] = ">=",
        ['≤'] = "<=",
        ['≠'] = "!=",
        ['±'] = "+-",
        ['←'] = "<-",
        ['→'] = "->",
        ['·'] = "*",
        ['×'] = "x",
        ['∘'] = ".*",
        ['²'] = "^2",
        ['ᵀ'] = "^T",
        ['⁺'] = "^+",
        ['⁻'] = "^-",
        ['¹'] = "1",
        ['ᵢ'] = "_i",
        ['ⱼ'] = "_j",
        ['∇'] = "grad ",
        ['∂'] = "d",
        ['∈'] = "in",
        ['⊂'] = "within",
        ['∩'] = "meet",
        ['√'] = "sqrt ",
        ['∞'] = "infinity",
        ['…'] = "...",
        ['′'] = "'",
    };

    public static string? GreekName(char letter) =>
        Greek.IndexOf(char.ToLowerInvariant(letter)) is var index and >= 0 ? GreekNames[index] : null;

    public static string Of(string text) =>
        "/* " + string.Join("\n   ", Wrap(Ascii(text.Replace('\n', ' ')), "")) + " */";

    /// <summary>A comment that keeps these lines apart.</summary>
    public static string Block(IEnumerable<string> lines)
    {
        var starred = lines.SelectMany(line => Wrap(Ascii(line), "    ")).Select(line => $" * {line}".TrimEnd());
        return $"/*\n{string.Join("\n", starred)}\n */";
    }

    private static IEnumerable<string> Wrap(string text, string indent)
    {
        while (text.Length > Width && text.LastIndexOf(' ', Width) is var gap && gap > 2 * indent.Length)
        {
            yield return text.Substring(0, gap).TrimEnd();
            text = indent + text.Substring(gap + 1);
        }

        yield return text;
    }

    private static string Ascii(string text)
    {
        var ascii = new StringBuilder();
        for (var i = 0; i < text.Length; i++)
        {
            // A Greek letter's name must not run into the letter beside it, as in "alphah".
            var touches = i > 0 && IsLetter(text[i]) && (IsLetter(text[i - 1]) || IsAccent(text[i - 1]))
                && (text[i] > '~' || text[i - 1] > '~');
            ascii.Append(touches ? " " : "").Append(Spell(text[i]));
        }

        // None of these may end the comment, start another, or be a trigraph.
        return Regex.Replace(ascii.ToString(), @"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ");
    }

    private static bool IsLetter(char letter) =>
        letter is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') || GreekName(letter) is not null;

    private static bool IsAccent(char letter) => letter is '\u0302' or '\u0304';

    private static string Spell(char letter) => letter switch
    {
        <= '~' => letter.ToString(),
        >= '₀' and <= '₉' => ((char)(letter - '₀' + '0')).ToString(),
        _ when Symbols.TryGetValue(letter, out var symbol) => symbol,
        _ when GreekName(letter) is { } name =>
            char.IsUpper(letter) ? char.ToUpperInvariant(name[0]) + name.Substring(1) : name,
        _ => CNames.Code(letter),
    };
}
