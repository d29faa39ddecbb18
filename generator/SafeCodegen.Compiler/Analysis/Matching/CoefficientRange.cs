using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// The values that an expression takes as the unknowns run through their ranges. Where it is monotone, as k/m is, the
/// ends are exact. Otherwise branch and bound encloses them from outside.
/// </summary>
internal sealed class CoefficientRange(IReadOnlyList<UnknownSpec> unknowns, CancellationToken cancellation)
{
    private const double ShareOfOneBound = 0.05;
    private const double Tightness = 1e-9;
    private const double PlatformError = 1e-12;
    private const int PortableDigits = 8;

    private readonly WorkBudget _budget = new(50_000_000, cancellation);

    /// <summary>An end that has no bound is infinite. Adding to 0 turns −0 into 0.</summary>
    public ValueRange Of(Expr value) => new(0 - UpperEnd(-value), 0 + UpperEnd(value));

    /// <summary>Whether a <see cref="Tape"/> computes this node with a function whose last digit differs between platforms.</summary>
    private static bool NeedsPlatform(Expr node) => node switch
    {
        Call call => call.Function is not (Function.Pi or Function.Abs or Function.Sign or Function.Min or Function.Max
            or Function.IfPositive or Function.IfZero),
        Product product => product.Factors.Any(factor =>
            factor.Exponent.Denominator > 2 || factor.Exponent.Abs().Numerator > 3),
        _ => false,
    };

    /// <summary>An end that came from the platform's functions is moved out to a decimal that hides their rounding.</summary>
    private double UpperEnd(Expr value)
    {
        if (!Traversal.Nodes([value]).Any(NeedsPlatform)) return Largest(value);

        // What is known must stay a single number.
        if (value.Symbols().All(symbol => RangeOf(symbol).Width == 0)) return value.Evaluate(symbol => RangeOf(symbol).Low);

        var largest = Largest(value);
        return largest >= 0
            ? Digits.Up(largest * (1 + PlatformError), PortableDigits)
            : -Digits.Down(-largest * (1 - PlatformError), PortableDigits);
    }

    private double Largest(Expr value)
    {
        if (value.IsConstant) return value.Value;
        var symbols = value.Symbols();
        var tape = new Tape([value], symbols);
        var slopes = new Interval[symbols.Count];
        if (!tape.Enclose([.. symbols.Select(RangeOf)]).IsBounded) return Search(value);
        tape.EncloseGradient(slopes);
        var ranges = symbols.Select(symbol => unknowns[symbol.Index].ExactRange);
        var ends = ranges.Zip(slopes, (range, slope) =>
            slope.Low >= 0 ? range.High : slope.High <= 0 ? range.Low : null).ToList();
        if (ends.All(end => end is null)) return Search(value);

        var onFace = symbols.Zip(ends, (symbol, end) => (symbol, end))
            .ToDictionary(pair => (Expr)pair.symbol, pair => pair.end);
        var exact = Largest(value.Substitute(node => onFace.TryGetValue(node, out var end) ? end : null));

        // A simulation of this corner computes the value in doubles, which may land a rounding further out.
        var largest = Math.Max(exact,
            tape.Evaluate([.. symbols.Select((symbol, i) => ends[i]?.Value ?? RangeOf(symbol).Middle)]));
        return double.IsNaN(largest) ? double.PositiveInfinity : largest;
    }

    private double Search(Expr value)
    {
        var budget = _budget.Part(ShareOfOneBound);
        var search = new BranchAndBound(value, RangeOf, budget);
        while (search.CanImprove && !budget.IsSpent && !IsTight()) search.Refine(budget);
        return search.Bound;

        bool IsTight() => search.Bound - search.Found.Value < Tightness * Math.Abs(search.Found.Value);
    }

    private Interval RangeOf(Symbol unknown) => unknowns[unknown.Index].Range.ToInterval();
}
