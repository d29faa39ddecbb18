using System.Text.RegularExpressions;

namespace SafeCodegen.Controller.Tests.Fuzzing;

/// <summary>Seeded edits of a spec. Half of them keep it readable, so that mutants reach the design and the emitter too.</summary>
internal sealed class Mutator(int seed)
{
    private const string NumberPattern = @"(?<![\w.])\d+(\.\d+)?(e-?\d+)?";
    private const string NamePattern = @"(?<![\w.])[^\W\d]\w*";

    /// <summary>A name that is neither a key nor a function.</summary>
    private const string UsePattern = NamePattern + @"(?![\w:(])";

    private static readonly string[] Numbers =
    [
        "0", "1", "2", "0.5", "7", "-1", "1e-9", "1e9", "1e-160", "1e160", "1e308", "5e-324", "pi", "sqrt(2)", "1/3",
        "99999", "(1 + 1e-17)",
    ];

    private static readonly string[] Names =
    [
        "t", "error", "e", "θ", "_", "__", "class", "null", "this", "var", "value", "state", "input", "State", "Step",
        "Reset", "Math", "System", "Equals", "ToString", "Count", "margin", "status", "row", "i", "lambda", "theta",
        "hbar", "x_min", "pi", "Deconstruct", "nameof", "field",
    ];

    private static readonly string[] Wrappers =
    [
        "abs(#)", "sqrt(#)", "ln(#)", "(1/#)", "exp(#)", "tan(#)", "sign(#)", "asin(#)", "(#^3)", "(#^0.3)", "(2^#)",
        "(#^#)", "max(#, 0)", "atan2(#, 1)", "hypot(#, #)", "if(# > 0, #, 1)", "if(# == 0, 1, #)", "(0*#)", "(-#)",
        "(# - # + #)", "sqrt(max(0, #))", "(1e200*#)", "(1e-200*#)",
    ];

    private static readonly string[] Fragments =
    [
        .. "[]{}(),:;#&*!|>'\"%@`?-+^=<.\\\t\n \0²−π≥\u202E\uD800\uFEFF".Select(letter => letter.ToString()),
        ": ", "- ", "? ", "&a ", "*a", "<<: ", "!!map ", "---\n", "...\n", "%YAML 1.1\n", "|\n", "[]", "{}", "~", "*/",
        "</summary>", "\"\\U99999999\"", "\"\\n\"",
    ];

    private static readonly string[] Lines =
    [
        "emit: {fleet: true}", "emit: {native: true}", "namespace: class.System", "  smid: true", "  relax: none",
        "  sampling: plain", "  window: error^2", "  method: ebsb", "  method: acbf", "  method: racbf",
        "    normalize: none", "    normalize: 2", "    alpha: [1, 2]", "    each: [{q1: 1}]",
        "parameters: {q2: [0, 1]}", "disturbances: {q3: [0, 1]}", "  method: cbf", "  guard: false",
        "  combine: separate", "    class_k: h + h^3", "    class_k: sqrt(h + 1) - 1",
    ];

    private readonly Random _random = new(seed);

    public string Mutate(IReadOnlyList<string> specs)
    {
        var text = Regex.Replace(Pick(specs), "#.*", "");
        var isGentle = _random.Next(2) == 0;
        for (var edits = _random.Next(1, 4); edits > 0; edits--) text = isGentle ? Gently(text) : Roughly(text, Pick(specs));
        return text;
    }

    private string Gently(string text) => _random.Next(7) switch
    {
        0 or 1 => Replace(text, NumberPattern, _ => Pick(Numbers)),
        2 or 3 => Replace(text, UsePattern, name => Pick(Wrappers).Replace("#", name, StringComparison.Ordinal)),
        4 => Regex.Replace(text, $@"\b{Match(text, UsePattern).Value}\b", Pick(Names)),
        5 => Replace(text, @"(?m)^ +\w+: .*\n", _ => ""),
        _ => Insert(text, Pick(Lines)),
    };

    private string Roughly(string text, string other) => _random.Next(7) switch
    {
        0 or 1 => text.Insert(_random.Next(text.Length + 1), Pick(Fragments)),
        2 => Replace(text, @"\S", _ => _random.Next(2) == 0 ? "" : Pick(Fragments)),
        3 => Replace(text, NamePattern, _ => Match(text, NamePattern).Value),
        4 => Replace(text, @"(?<=: )(\[[^][]*\]|\{[^{}]*\}|[^][{},\n]*)", _ =>
            _random.Next(3) == 0 ? Pick(Fragments) : Match(other, "(?<=: ).*").Value),
        5 => Replace(text, @"(?m)^.*\n", line =>
            Pick(["", line + line, " " + line, line.TrimStart(), line + Match(other, @"(?m)^.*\n").Value])),
        _ => text[.._random.Next(text.Length + 1)],
    };

    /// <summary>Puts a line where its indent says that it belongs, in place of any with the same key.</summary>
    private string Insert(string text, string line)
    {
        text = Regex.Replace(text, $"(?m)^{line[..line.IndexOf(':', StringComparison.Ordinal)]}:.*\n", "");
        if (line[0] != ' ') return $"{text}\n{line}\n";
        if (line[2] == ' ') return Replace(text, "(?m)^    keep: .*\n", keep => $"{keep}{line}\n");
        return text.Contains("\ncontroller:", StringComparison.Ordinal)
            ? Replace(text, "controller:\n", key => $"{key}{line}\n")
            : $"{text}\ncontroller:\n{line}\n";
    }

    private string Replace(string text, string pattern, Func<string, string> replacement) =>
        Match(text, pattern) is { Success: true } match
            ? text.Remove(match.Index, match.Length).Insert(match.Index, replacement(match.Value))
            : text;

    private Match Match(string text, string pattern) =>
        Regex.Matches(text, pattern) is { Count: > 0 } matches ? Pick(matches) : System.Text.RegularExpressions.Match.Empty;

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
