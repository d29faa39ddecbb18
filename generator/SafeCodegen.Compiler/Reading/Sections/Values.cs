using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads numbers and expressions. Each method gives null after an error, and for a node that was left out.</summary>
internal static class Values
{
    public static Written? Expression(this Scope scope, Node? node, Place place) =>
        scope.Reporter.Text(node, place == Place.Constant ? "a number" : "an expression") is { } text ? ExpressionParser.Expression(text, scope, place) : null;

    public static Expr? Constant(this Scope scope, Node? node) => scope.Expression(node, Place.Constant)?.Value;

    public static Expr? Positive(this Scope scope, Node? node, string what)
    {
        var value = scope.Constant(node);
        if (value is not { Value: <= 0 }) return value;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"{what} must be positive, but it is {NumberText.Rounded(value.Value)}.");
        return null;
    }

    public static Located<double>? PositiveNumber(this Scope scope, Node? node, string what) =>
        scope.Positive(node, what) is { } value ? new(value.Value, node!.Span) : null;

    public static ExactRange? Range(this Scope scope, Node? node, bool mayBePoint)
    {
        if (scope.Reporter.Cells(node, 2, "a range, [low, high]")?.Select(scope.Constant).ToList() is not [{ } low, { } high]) return null;
        var range = new ExactRange(low, high);
        var problem = low.Value > high.Value ? "is backwards: write the low end first"
            : low.Value == high.Value && !mayBePoint ? "has no width: the low end must be below the high end"
            : double.IsInfinity(range.Values.Width) ? "is too wide for a double"
            : null;
        if (problem is null) return range;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"The range {range.Values.Describe()} {problem}.");
        return null;
    }

    /// <summary>A value in the range. The middle stands for one that was left out or has an error.</summary>
    public static Expr Inside(this Scope scope, Node? node, ExactRange? range, string what)
    {
        var value = scope.Constant(node);
        if (range is null) return scope.Graph.Zero;
        if (value is not null && range.Values.Contains(value.Value)) return value;
        if (value is not null)
            scope.Reporter.Report(Rules.OutsideRange, node!.Span, $"{what}, {NumberText.Rounded(value.Value)}, is outside its range {range.Values.Describe()}.");
        return Rational.Half * (range.Low + range.High);
    }

    /// <summary>One positive number or a list of them; 1 where it is left out or has an error.</summary>
    public static Located<IReadOnlyList<Expr>> Alpha(this Scope scope, Node? node, SourceSpan owner)
    {
        var cells = node is Sequence { Items.Count: > 0 } list ? MatlabCells.Cells(list) : node is null ? [] : [node];
        var values = cells.Select(cell => scope.Positive(cell, "'alpha'")).ToList();
        return new(values.Count == 0 || values.Contains(null) ? [scope.Graph.One] : [.. values.OfType<Expr>()], node?.Span ?? owner);
    }

    public static string Describe(this ValueRange range) => $"[{NumberText.Rounded(range.Low)}, {NumberText.Rounded(range.High)}]";
}

/// <summary>Two constants.</summary>
internal sealed record ExactRange(Expr Low, Expr High)
{
    public ValueRange Values => new(Low.Value, High.Value);
}
