using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Finds and rewrites the names and numbers in our own C, which has no string or character literals.</summary>
internal static class CTokens
{
    private static readonly Regex Token = new(
        @"/\*.*?\*/|(?:\.|->)[A-Za-z_]\w*|(?<name>[A-Za-z_]\w*)|(?<real>\d+\.\d+(?:e-?\d+)?|\d+e-?\d+)(?!\w)|\d[\w.]*",
        RegexOptions.Singleline | RegexOptions.CultureInvariant);

    // IEEE 754 fixes the results of these. For every other function a float has the runtime's own.
    private static readonly HashSet<string> ExactInLibm =
        ["ceil", "copysign", "fabs", "floor", "fmax", "fmin", "fmod", "frexp", "ldexp", "round", "sqrt", "trunc"];

    /// <summary>The identifiers outside comments, less those that select a struct's member.</summary>
    public static IEnumerable<string> Names(string code) =>
        Token.Matches(code).Cast<Match>().Where(token => token.Groups["name"].Success).Select(token => token.Value);

    public static string Rename(string code, Func<string, string> rename) =>
        Token.Replace(code, token => token.Groups["name"].Success ? rename(token.Value) : token.Value);

    /// <summary>Turns code for doubles into code for this type: its literals, and its calls of libm.</summary>
    public static string In(Precision precision, string code) =>
        precision == Precision.Double ? code : Token.Replace(code, token => ForFloat(token, code));

    private static string ForFloat(Match token, string code)
    {
        if (CNames.IsLibmFunction(token.Value) && code[token.Index + token.Length] == '(')
            return ExactInLibm.Contains(token.Value) ? token.Value + "f" : "float_" + token.Value;
        return token.Value + (token.Groups["real"].Success ? "f" : token.Value == "HUGE_VAL" ? "F" : "");
    }
}
