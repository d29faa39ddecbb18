using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A quantity that is known only to lie in a range.</summary>
/// <param name="Guess">An exact constant.</param>
internal sealed record Uncertain(DeclaredName DeclaredName, ExactRange Range, Expr Guess)
{
    public bool IsKnown => Range.Values.Width == 0;

    public double Drift { get; private init; }

    /// <summary>Reads <c>{range, guess}</c>, a bare range, or a known number. Null after an error in the range.</summary>
    /// <param name="defaultRange">Makes the range optional.</param>
    public static Uncertain? Read(DeclaredName variable, Scope scope, ExactRange? defaultRange = null)
    {
        if (variable.Value is TextNode { IsBlank: false })
            return scope.Constant(variable.Value) is { } known ? new(variable, new(known, known), known) : null;
        var fields = new Fields(variable.Value is Sequence ? null : variable.Value, KeySet.Unknown, scope.Reporter);
        var written = variable.Value as Sequence
            ?? (defaultRange is null ? fields.Required("range", "[0, 1]") : fields["range"]);
        var range = written is null ? defaultRange : scope.Range(written, mayBePoint: true);
        var guess = scope.Inside(fields["guess"], range, $"The guess for '{variable.Name}'");
        var drift = scope.Drift(fields);
        if (drift > 0 && range is { Values.Width: 0 })
            fields.Refuse("drift", $"'{variable.Name}' has no room to drift inside its range. Widen the range.");
        return range is null ? null : new(variable, range, guess) { Drift = drift };
    }

    /// <summary>Also stands in for one that has an error.</summary>
    public static Uncertain Known(DeclaredName variable, Expr value) => new(variable, new(value, value), value);

    public UnknownSpec ToUnknown() => new(DeclaredName.Symbol, Range, Guess, DeclaredName.Span) { Drift = Drift };

    public EstimateSpec ToEstimate(Expr definition) =>
        new(DeclaredName.Name, Range.Values, Guess.Value, definition, DeclaredName.Span);
}
