using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Model;

/// <param name="Start">One per state.</param>
/// <param name="Truth">One per <see cref="PlantSpec.Unknowns"/>.</param>
/// <param name="Track">Empty where the scenario gives none.</param>
/// <param name="Reference">r*(t) per input: zeros where left out, and unused where there is a track.</param>
/// <param name="Parameters">Each parameter's value as an expression of time, with rates that agree.</param>
public sealed record ScenarioSpec(
    double Duration,
    Located<IReadOnlyList<double>> Start,
    IReadOnlyList<double> Truth,
    Located<IReadOnlyList<TrackedPath>> Track,
    IReadOnlyList<Expr> Reference,
    IReadOnlyList<Expr> Parameters,
    IReadOnlyList<TableMotion> Tables)
{
    /// <summary>
    /// The user's own control law: for each input, an expression of the measured state, the parameters and time.
    /// </summary>
    public IReadOnlyList<Expr>? Nominal { get; init; }

    /// <summary>For each disturbance, an expression of time. Null for one that jumps between its ends.</summary>
    public IReadOnlyList<Expr?> Disturbances { get; init; } = [];
}

/// <param name="Name">That of a state or a let.</param>
/// <param name="Output">What is to follow the path: an expression of states and parameters.</param>
/// <param name="Path">An expression of time.</param>
public sealed record TrackedPath(string Name, Expr Output, Expr Path)
{
    /// <summary>The output's index among the states, and −1 where it is not a state.</summary>
    public int State => Output is Symbol { Role: SymbolRole.State } state ? state.Index : -1;
}

/// <param name="Columns">
/// Each column as an expression of time and of the columns, which stand for the row as written.
/// </param>
public sealed record TableMotion(BarrierTable Table, IReadOnlyList<Expr> Columns);
