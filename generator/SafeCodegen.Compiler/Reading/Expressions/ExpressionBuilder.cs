using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Gives meaning to what the parser finds, and checks each step before simplification can hide it: 0*sqrt(-1) is an
/// error.
/// </summary>
internal sealed class ExpressionBuilder(Scope scope, Site site)
{
    private readonly List<BranchCondition> _conditions = [];
    private Written.Details _details = new();
    private bool _failed;

    /// <summary>Stands for a part that has an error, so that the rest can still be checked.</summary>
    private Expr Broken
    {
        get
        {
            _failed = true;
            return scope.Graph.Symbol("?", SymbolRole.Auxiliary, 0);
        }
    }

    /// <summary>In a branch that constants rule out, as in if(c > 0, 1/c, 0) with c = 0.</summary>
    private bool IsNeverEvaluated =>
        _conditions.Any(condition =>
            condition.Test.IsConstant
                && (condition.IsEquality ? condition.Test.Value == 0 : condition.Test.Value > 0) != condition.Holds);

    /// <summary>Null after an error. The builder is then ready for another expression.</summary>
    public Written? Finish(Expr value, SourceSpan span)
    {
        _details.Terms.Add(new(value, span));
        var written = _failed ? null : new Written(value, span, _details);
        (_details, _failed) = (new(), false);
        return written;
    }

    public Expr Fail(Rule rule, SourceSpan span, string message)
    {
        scope.Reporter.Report(rule, span, message);
        return Broken;
    }

    public Expr Number(string text, SourceSpan span) =>
        Lexer.ValueOf(text) is { } exact && Fits(exact)
            ? scope.Graph.Number(exact)
            : Fail(Rules.UndefinedValue, span,
                $"{Wording.Quote(text)} does not fit a double, whose sizes run from about 1e-308 to 1e308.");

    public Expr Name(string name, SourceSpan span) => Use(scope.Resolve(name, span, site));

    /// <summary>A name with so many primes.</summary>
    public Expr Derivative(string name, int order, SourceSpan span) =>
        Use(scope.ResolveDerivative(name, order, span, site));

    private Expr Use(Written? meaning)
    {
        if (meaning is null) return Broken;
        _details.Mentions.AddRange(
            [.. meaning.Mentions.Where(symbol => _details.Mentions.All(known => known.Role != symbol.Role))]);
        if (meaning.HasText && meaning.Mentions.Count > 0 && !IsNeverEvaluated)
            _details.Lets.Add(new(meaning, [.. _conditions]));
        return meaning.Value;
    }

    public Expr Product(IReadOnlyList<Expr> factors, SourceSpan span)
    {
        var value = factors.Count == 1 ? factors[0] : Checked(scope.Graph.Multiply(factors), span);
        if (factors.Count > 1) _details.Products.Add(factors);
        _details.Terms.Add(new(value, span));
        return value;
    }

    public Expr Power(Expr value, Expr exponent, SourceSpan span)
    {
        if (exponent.IsConstant && exponent.Value < 0)
        {
            if (scope.Zero.Holds(value) || (value.IsConstant && value.Value == 0))
                return Undefined(span, "This divides by zero.");
            Note(OperationKind.Division, value, span);
        }

        if (value.IsConstant && value.Value < 0 && !exponent.IsConstant)
            return Undefined(span, "A negative number to a varying power is not a real number.");
        if (!exponent.IsConstant)
        {
            // A power divides wherever its exponent is negative.
            Under(new(-exponent, IsEquality: false, Holds: true), () => Note(OperationKind.Division, value, span));
            if (value.IsZero) Note(OperationKind.Root, exponent, span);
        }

        if (exponent is not Number { Exact.IsInteger: true }) Note(OperationKind.Root, value, span);
        return Checked(value.Pow(exponent), span);
    }

    public Expr Checked(Expr value, SourceSpan span)
    {
        var fits = value switch
        {
            Number number => Fits(number.Exact),
            { IsConstant: true } => value.Value.IsFinite(),
            Sum sum => Fits(sum.Constant) && sum.Terms.All(term => Fits(term.Coefficient)),
            _ => true,
        };
        if (fits) return value;
        var isUndefined = value.IsConstant && double.IsNaN(value.Value);
        return Undefined(span, isUndefined
            ? "This is not a real number."
            : "This is infinite, or too large or too small for a double.");
    }

    /// <summary>Records an operation for the design's warnings, and gives back its argument.</summary>
    public Expr Note(OperationKind kind, Expr argument, SourceSpan span)
    {
        if (!argument.IsConstant && !IsNeverEvaluated)
        {
            _details.Operations.Add(
                new(kind, argument, [.. _conditions.Where(condition => !condition.Test.IsConstant)], span));
        }

        return argument;
    }

    public Expr Under(BranchCondition condition, Func<Expr> branch)
    {
        _conditions.Add(condition);
        var value = branch();
        _conditions.RemoveAt(_conditions.Count - 1);
        return value;
    }

    private static bool Fits(Rational value) => value.IsZero || Math.Abs(value.ToDouble()) is > 0 and <= double.MaxValue;

    private Expr Undefined(SourceSpan span, string message) =>
        IsNeverEvaluated ? scope.Graph.Zero : _failed ? Broken : Fail(Rules.UndefinedValue, span, message);
}
