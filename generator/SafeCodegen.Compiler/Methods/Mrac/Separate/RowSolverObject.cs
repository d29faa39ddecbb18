using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The runtime's solver for many constraints, each with its kinks at 0.</summary>
internal sealed class RowSolverObject(Module module, string name, double[] units, int capacity)
{
    private static readonly Variable Input = Variable.Parameter("input", Scalar.Index);

    private readonly LibraryObject _solver = module.Add(new LibraryObject(name, "RowSolver", units, capacity));

    /// <summary>Starts a problem that has no rows.</summary>
    public void Begin(Routine code, IReadOnlyList<Op> nominal, IReadOnlyList<Op> low, IReadOnlyList<Op> high)
    {
        code.Run(_solver.Method("Clear", null));
        var setInput = _solver.Method("SetInput", null, Input, Number("nominal"), Number("low"), Number("high"));
        for (var j = 0; j < units.Length; j++) code.Run(setInput, j, nominal[j], low[j], high[j]);
    }

    /// <summary>Σ min(low·u, high·u) ≥ need.</summary>
    public void AddRow(Routine code, Op need, IReadOnlyList<Op> low, IReadOnlyList<Op> high)
    {
        code.Run(_solver.Method("AddRow", null, Number("need")), need);
        var setSlope = _solver.Method("SetSlope", null, Input, Number("low"), Number("high"), Number("kink"));
        for (var j = 0; j < units.Length; j++) code.Run(setSlope, j, low[j], high[j], 0);
    }

    public Op Solve(Routine code) => code.Call(_solver.Method("Solve", Scalar.Truth));

    public Op Answer(Routine code, int input) => code.Call(_solver.Method("Answer", Scalar.Number, Input), input);

    private static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);
}
