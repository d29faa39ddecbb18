using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Where an expression stands, which decides the names that it may use beside constants.</summary>
/// <param name="Rule">The same in words, to end a message.</param>
internal sealed record Place(string Rule, params SymbolRole[] Roles)
{
    public static Place Constant { get; } = new("only numbers and constants can be used here");

    public static Place Let { get; } = new("", SymbolRole.State, SymbolRole.Input, SymbolRole.Parameter, SymbolRole.Unknown, SymbolRole.Time);

    public static Place Regressor { get; } = new("F may depend only on the states", SymbolRole.State);

    public static Place Equation { get; } =
        new("an equation may depend only on states, inputs and unknowns", SymbolRole.State, SymbolRole.Input, SymbolRole.Unknown);

    public static Place ThetaSet { get; } = new("theta_set may depend only on the elements of theta", SymbolRole.Unknown);

    public static Place Barrier { get; } = new("a barrier may depend only on states, parameters and its own columns", SymbolRole.State, SymbolRole.Parameter);

    public static Place Window { get; } = new("the window may depend only on 'error'", SymbolRole.Error);

    public static Place Path { get; } = new("a path may depend only on the time 't'", SymbolRole.Time);

    /// <summary>Those of the <c>each</c> table that the expression belongs to.</summary>
    public IReadOnlyList<Symbol> Columns { get; init; } = [];
}
