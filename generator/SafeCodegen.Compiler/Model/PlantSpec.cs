using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>The plant x' = f(x, u, θ, w, p) = f₀ + g·u.</summary>
/// <param name="Derivatives">f as the user wrote it, or as solved from a list of equations: one for each state.</param>
/// <param name="Unknowns">
/// What <c>truth</c> and <c>stress</c> vary. In the matrix form: θ, then each λ that is not known.
/// </param>
/// <param name="Matrices">The matched form, where the spec gives it as matrices.</param>
public sealed record PlantSpec(
    IReadOnlyList<Expr> Derivatives,
    IReadOnlyList<UnknownSpec> Unknowns,
    IReadOnlyList<DisturbanceSpec> Disturbances,
    MatchedForm? Matrices,
    SourceSpan Span)
{
    /// <summary>f₀, one for each state: <see cref="Settle">settled</see>, and arranged for tight enclosures.</summary>
    public IReadOnlyList<Expr> Drift { get; init; } = [];

    /// <summary>g, by state and then input, in the same form. An entry that is identically zero is written as 0.</summary>
    public IReadOnlyList<IReadOnlyList<Expr>> InputMatrix { get; init; } = [];

    /// <summary>False only with a backup. <see cref="Drift"/> and <see cref="InputMatrix"/> are then empty.</summary>
    public bool IsAffine { get; init; } = true;

    /// <summary>The equation that gives each state's derivative. Empty in the matrix form.</summary>
    public IReadOnlyList<WrittenEquation> Equations { get; init; } = [];

    /// <summary>Whether the equations are a list with primes.</summary>
    public bool IsListed { get; init; }

    /// <summary>Those inside f as it was written.</summary>
    public IReadOnlyList<WrittenOperation> Operations { get; init; } = [];

    /// <summary>What solving a list of equations divides by. The solution holds where none of them is 0.</summary>
    public IReadOnlyList<Determinant> Determinants { get; init; } = [];

    /// <summary>Puts in the unknowns and disturbances whose range is a single number.</summary>
    internal Expr Settle(Expr value) => value.Substitute(node => node switch
    {
        Symbol { Role: SymbolRole.Unknown } symbol when Unknowns[symbol.Index] is { Range.Width: 0 } known =>
            known.ExactGuess,
        Symbol { Role: SymbolRole.Disturbance } symbol when Disturbances[symbol.Index] is { Range.Width: 0 } steady =>
            steady.ExactRange.Low,
        _ => null,
    });

    /// <summary>Puts each disturbance at the middle of its range.</summary>
    internal Expr WithMiddleDisturbances(Expr value) => value.Substitute(node =>
        node is Symbol { Role: SymbolRole.Disturbance } symbol ? Disturbances[symbol.Index].ExactRange.Middle : null);
}

/// <summary>A constant of the plant that the controller is not told.</summary>
public sealed record UnknownSpec(Symbol Symbol, ExactRange ExactRange, Expr ExactGuess, SourceSpan Span)
{
    public string Name => Symbol.Name;

    public ValueRange Range => ExactRange.Values;

    public double Guess => ExactGuess.Value;

    /// <summary>The most that it changes a second. It stays inside its range.</summary>
    public double Drift { get; init; }
}

/// <summary>A quantity that may change at any moment within its range.</summary>
public sealed record DisturbanceSpec(Symbol Symbol, ExactRange ExactRange)
{
    public string Name => Symbol.Name;

    public ValueRange Range => ExactRange.Values;
}

/// <summary>The determinant of the coefficients of some derivatives, in equations that are solved together.</summary>
/// <param name="States">Whose derivatives they are.</param>
/// <param name="IsPivot">It is one step of eliminating a large system, which another order might have avoided.</param>
public sealed record Determinant(Expr Value, IReadOnlyList<Symbol> States, bool IsPivot, SourceSpan Span);
