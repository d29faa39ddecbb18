using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler.Tests.Specs;

internal static class SpecReading
{
    public const string Matrices = """
        name: Cart
        sample_time: 0.01
        constants: {c: 2}
        states:
          x: [-1, 1]
          v: [-2, 2]
        inputs: [u]
        plant:
          A: [[0, 1], [0, 0]]
          B: [[0], [1]]
          F: [[x, v]]
          theta:
            a: {range: [0, 2], guess: 1}
            b: {range: [0, 1], guess: 0.5}
        barriers:
          wall:
            keep: x <= 0.5

        """;

    public const string Equations = """
        name: Cart
        sample_time: 0.01
        states:
          x: [-1, 1]
          v: [-2, 2]
        inputs: [u]
        unknowns:
          k: {range: [0, 3], guess: 2}
          m: {range: [0.5, 2.5], guess: 2}
        dynamics:
          x: v
          v: (u - k*x) / m

        """;

    /// <summary>The spec of a text that must have no diagnostics.</summary>
    public static Spec Clean(string text)
    {
        var (spec, diagnostics) = Read(text);
        Assert.True(diagnostics.Count == 0, string.Join('\n', diagnostics.Select(found => found.Format("spec"))));
        return Assert.IsType<Spec>(spec);
    }

    /// <summary>The matched form of a text that must have one.</summary>
    public static MatchedForm Matched(string text)
    {
        var match = Matcher.Find(Clean(text));
        Assert.Empty(match.Reasons);
        return match.Spec!.Matched;
    }

    /// <summary>What reading reports, and then what one of the paper's methods would report of the plant.</summary>
    public static IReadOnlyList<Diagnostic> ReadAndMatch(string text)
    {
        var bag = new DiagnosticBag();
        if (SpecReader.Read(text, bag) is { } spec) Matcher.Find(spec).Report(bag);
        return bag.ToList();
    }

    public static (Spec? Spec, IReadOnlyList<Diagnostic> Diagnostics) Read(string text)
    {
        var bag = new DiagnosticBag();
        return (SpecReader.Read(text, bag), bag.ToList());
    }

    public static double At(this Expr value, params (string Name, double Value)[] point) =>
        value.Evaluate(symbol => point.Single(pair => pair.Name == symbol.Name).Value);

    /// <summary>The text that a span on one line covers.</summary>
    public static string Under(this SourceSpan span, string text) =>
        text.ReplaceLineEndings("\n").Split('\n')[span.Line - 1][(span.Column - 1)..(span.EndColumn - 1)];

    /// <summary>The diagnostic, indented, with the text that it points at where that is on one line.</summary>
    public static string AsSnapshotLine(this Diagnostic found, string text)
    {
        var marked = found.Span.Line == found.Span.EndLine ? $"  ‹{OneLine(found.Span.Under(text))}›" : "";
        return $"    {found.Format("")}{marked}\n";
    }

    public static string OneLine(string text) => text.Replace('\n', '⏎').Replace('\0', '␀');

    public static string Show(this IEnumerable<IEnumerable<Expr>> matrix) =>
        string.Join("; ", matrix.Select(row => string.Join(", ", row)));
}
