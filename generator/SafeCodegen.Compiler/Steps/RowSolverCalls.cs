using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>One of the runtime's solvers for many rows Σ min(low·(u − kink), high·(u − kink)) ≥ need.</summary>
internal sealed class RowSolverCalls
{
    private static readonly Variable Input = Variable.Parameter("input", Scalar.Index);

    private readonly LibraryObject _solver;
    private readonly int _inputCount;
    private readonly LimitRows? _limits;

    /// <param name="limited">A spec whose coupled limits every answer is to keep.</param>
    public RowSolverCalls(Module module, string name, IReadOnlyList<double> units, int capacity, Spec? limited = null)
    {
        capacity += limited is null ? 0 : LimitRows.CountOf(limited);
        _solver = module.Add(new LibraryObject(name, Library.RowSolver, units.ToArray(), capacity));
        (_inputCount, _limits) = (units.Count, limited is null ? null : new(module, limited, this));
    }

    /// <summary>A row for each chain, and for each row of a table.</summary>
    public static int CountRows(IEnumerable<Chain> chains) => chains.Sum(chain => chain.Barrier?.Table?.Rows.RowCount ?? 1);

    /// <summary>Starts a problem that has no rows but its limits.</summary>
    public void Begin(Routine code, IReadOnlyList<Op> nominal, IReadOnlyList<Op> low, IReadOnlyList<Op> high)
    {
        code.Run(_solver.Method("Clear", null));
        var setInput = _solver.Method("SetInput", null, Input, Number("nominal"), Number("low"), Number("high"));
        for (var j = 0; j < _inputCount; j++) code.Run(setInput, j, nominal[j], low[j], high[j]);
        _limits?.AddLinear(code);
    }

    /// <param name="kinks">Null for zeros.</param>
    public void AddRow(Routine code, Op need, IReadOnlyList<Op> low, IReadOnlyList<Op> high, IReadOnlyList<Op>? kinks = null)
    {
        code.Run(_solver.Method("AddRow", null, Number("need")), need);
        var setSlope = _solver.Method("SetSlope", null, Input, Number("low"), Number("high"), Number("kink"));
        foreach (var j in Enumerable.Range(0, _inputCount).Where(j => !low[j].Is(0) || !high[j].Is(0)))
            code.Run(setSlope, j, low[j], high[j], kinks?[j] ?? 0);
    }

    /// <summary>Of the last row: how much of its need gives way to any other row in a <see cref="Compromise"/>.</summary>
    public void SetComfort(Routine code, Op comfort) =>
        code.Run(_solver.Method("SetComfort", null, Number("comfort")), comfort);

    /// <summary>Of the last row: a <see cref="Compromise"/> proves it in full or drops it, the lowest rank first.</summary>
    public void SetRank(Routine code, Op rank) => code.Run(_solver.Method("SetRank", null, Number("rank")), rank);

    /// <summary>
    /// Proves as many ranked rows as can be, and then does its best for the others. Gives whether every row is met but
    /// for its comfort.
    /// </summary>
    public Op Compromise(Routine code) => Ask(code, "Compromise", alwaysAnswers: true);

    /// <summary>Whether the rows can be met, or else a compromise.</summary>
    /// <param name="countsComfort">Whether losing only comfort counts as not meeting them.</param>
    public void SolveOrCompromise(Routine code, Cell areMet, bool countsComfort)
    {
        areMet.Value = Solve(code);
        using var conflict = code.When(!areMet.Value, "conflict");
        var essentialsAreMet = Compromise(code);
        if (!countsComfort) areMet.Value = essentialsAreMet;
    }

    /// <summary>Whether the rows can be met. If not, the answer comes closest.</summary>
    public Op Solve(Routine code) => Ask(code, "Solve", alwaysAnswers: false);

    /// <summary>Whether the answer meets every row with rounding counted against it.</summary>
    public Op Prove(Routine code) => Ask(code, "Prove", alwaysAnswers: false);

    public void CopyAnswer(Routine code, IReadOnlyList<Cell> target)
    {
        for (var j = 0; j < _inputCount; j++) target[j].Value = code.Call(_solver.Method("Answer", Scalar.Number, Input), j);
    }

    private Op Ask(Routine code, string name, bool alwaysAnswers)
    {
        var method = _solver.Method(name, Scalar.Truth);
        return _limits?.Call(code, method, alwaysAnswers) ?? code.Call(method);
    }

    private static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);
}
