using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Reads numbers and expressions. Each method gives null after an error, and for a node that was left out.
/// </summary>
internal static class Values
{
    public static Written? Expression(this Scope scope, Node? node, Site site)
    {
        var text = scope.Reporter.Text(node, site == Site.Constant ? "a number" : "an expression");
        return text is null ? null : ExpressionParser.Expression(text, scope, site);
    }

    public static Expr? Constant(this Scope scope, Node? node) => scope.Expression(node, Site.Constant)?.Value;

    public static Expr? Positive(this Scope scope, Node? node, string what)
    {
        var value = scope.Constant(node);
        if (value is not { Value: <= 0 }) return value;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span,
            $"{what} must be positive, but it is {NumberText.Rounded(value.Value)}.");
        return null;
    }

    public static Located<double>? PositiveNumber(this Scope scope, Node? node, string what) =>
        scope.Positive(node, what) is { } value ? new(value.Value, node!.Span) : null;

    /// <summary>A bound on a size, such as an error: 0 where it is left out or has an error.</summary>
    /// <param name="meaning">The start of a sentence that says what it bounds.</param>
    public static double Bound(this Scope scope, Node? node, string meaning)
    {
        var bound = scope.Constant(node)?.Value ?? 0;
        if (bound >= 0) return bound;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"{meaning}, and must not be negative.");
        return 0;
    }

    public static double Drift(this Scope scope, Fields fields) =>
        scope.Bound(fields["drift"], "'drift' is the most that the value changes a second");

    public static double ValueError(this Scope scope, Fields fields) =>
        scope.Bound(fields["error"], "'error' is the most that the value which the app sets can be off");

    /// <summary>A single number stands for a range with no width.</summary>
    public static ExactRange? NumberOrRange(this Scope scope, Node? node) =>
        node is not TextNode ? scope.Range(node, mayBePoint: true)
        : scope.Constant(node) is { } value ? new(value, value) : null;

    /// <param name="ifInfinite">What to write in place of an infinite end.</param>
    public static ExactRange? Range(
        this Scope scope,
        Node? node,
        bool mayBePoint,
        string ifInfinite = "Write the furthest that it can go.")
    {
        var ends = scope.RangeEnds(node);
        if (ends is not null && ends.Any(end => scope.Infinity(end) is not null))
        {
            scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"This range needs two finite ends. {ifInfinite}");
            return null;
        }

        if (ends?.Select(scope.Constant).ToList() is not [{ } low, { } high]) return null;
        var range = new ExactRange(low, high);
        var problem = low.Value > high.Value ? "is backwards: write the low end first"
            : low.Value == high.Value && !mayBePoint ? "has no width: the low end must be below the high end"
            : double.IsInfinity(range.Values.Width) ? "is too wide for a double"
            : null;
        if (problem is null) return range;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"The range {range.Values.Describe()} {problem}.");
        return null;
    }

    public static IReadOnlyList<Node>? RangeEnds(this Scope scope, Node? node) =>
        scope.Reporter.Cells(node, 2, "a range, [low, high]");

    /// <summary>±∞ for one of the usual ways to write it, unless the word is the user's own name.</summary>
    public static double? Infinity(this Scope scope, Node node)
    {
        if (node is not TextNode scalar) return null;
        var word = scalar.Text.TrimStart('+', '-', ' ');
        if (word.ToUpperInvariant() is not ("INF" or ".INF" or "INFINITY" or "∞") || scope.IsDeclared(word)) return null;
        return scalar.Text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
    }

    /// <summary>A value in the range. The middle stands for one that was left out or has an error.</summary>
    public static Expr Inside(this Scope scope, Node? node, ExactRange? range, string what)
    {
        var value = scope.Constant(node);
        if (range is null) return scope.Graph.Zero;
        if (value is not null && range.Values.Contains(value.Value)) return value;
        if (value is not null)
        {
            scope.Reporter.Report(Rules.OutsideRange, node!.Span,
                $"{what}, {NumberText.Rounded(value.Value)}, is outside its range {range.Values.Describe()}.");
        }

        return range.Middle;
    }

    /// <summary>One positive number or a list of them; 1 where it is left out or has an error.</summary>
    public static Located<IReadOnlyList<Expr>> Alpha(this Scope scope, Node? node, SourceSpan owner)
    {
        var cells = node is Sequence { Items.Count: > 0 } list ? MatlabCells.Cells(list) : node is null ? [] : [node];
        var values = cells.Select(cell => scope.Positive(cell, "'alpha'")).ToList();
        return new(values.Count == 0 || values.Contains(null) ? [scope.Graph.One] : [.. values.OfType<Expr>()],
            node?.Span ?? owner);
    }
}
