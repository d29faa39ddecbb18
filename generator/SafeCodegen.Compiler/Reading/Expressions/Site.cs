using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Where an expression stands, which decides the names that it may use beside constants.</summary>
/// <param name="Rule">The same in words, to end a message.</param>
internal sealed record Site(string Rule, params SymbolRole[] Roles)
{
    private static readonly SymbolRole[] OfPlant =
        [SymbolRole.State, SymbolRole.Input, SymbolRole.Unknown, SymbolRole.Disturbance, SymbolRole.Parameter];

    public static Site Constant { get; } = new("only numbers and constants can be used here");

    public static Site Let { get; } = new("", [.. OfPlant, SymbolRole.Time, SymbolRole.Derivative]);

    public static Site Regressor { get; } = new("F may depend only on the states", SymbolRole.State);

    public static Site Equation { get; } =
        new("an equation may depend only on states, inputs, unknowns, disturbances and parameters", OfPlant);

    public static Site ListedEquation { get; } = Equation with { Roles = [.. OfPlant, SymbolRole.Derivative] };

    public static Site ThetaSet { get; } =
        new("theta_set may depend only on the elements of theta", SymbolRole.Unknown);

    public static Site Barrier { get; } =
        new("a barrier may depend only on states, parameters and its table's columns", SymbolRole.State, SymbolRole.Parameter);

    public static Site CoupledLimit { get; } = new("a limit may depend only on the inputs", SymbolRole.Input);

    public static Site BackupLaw { get; } = new(
        "a backup law may depend only on states, parameters and unknowns",
        SymbolRole.State,
        SymbolRole.Parameter,
        SymbolRole.Unknown);

    public static Site ClassK { get; } = new("class_k may depend only on 'h'");

    public static Site Window { get; } = new("the window may depend only on 'error'", SymbolRole.Error);

    public static Site Path { get; } = new("a path may depend only on the time 't'", SymbolRole.Time);

    public static Site Output { get; } =
        new("a tracked let may depend only on states and parameters", SymbolRole.State, SymbolRole.Parameter);

    public static Site Nominal { get; } = new(
        "a nominal input may depend only on states, parameters and the time 't'",
        SymbolRole.State,
        SymbolRole.Parameter,
        SymbolRole.Time);

    /// <summary>
    /// Names that exist only here: the columns of the expression's <c>each</c> table, or the h of class_k.
    /// </summary>
    public IReadOnlyList<Symbol> Columns { get; init; } = [];

    /// <summary>With a table's columns or without.</summary>
    public bool IsBarrier => Rule == Barrier.Rule;
}
