using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The runtime's exact solver for one constraint, and the scratch that hands it a problem.</summary>
internal sealed class ConstraintSolver
{
    private readonly Variable[] _problem;

    public ConstraintSolver(ControllerModel model)
    {
        var module = model.Module;
        var solver = module.Add(new LibraryObject("Solver", Library.BreakpointSolver, model.Input.Count));
        string[] parts = ["Point", "SlopeBelow", "SlopeAbove", .. model.Spec.HasInputLimits ? new[] { "Lowest", "Highest" } : []];
        _problem = [.. parts.Select(name => module.Scratch(name, model.Input))];

        var need = Variable.Parameter("need", Scalar.Number);
        var code = module.Begin("Solve", need);
        var arrays = _problem.Concat([Library.Nothing, Library.Nothing]).Take(5).Select(part => (Argument)part);
        code.Return(code.Call(Library.Solve(solver), [.. arrays, need]));
        Procedure = code.Finish(
            "Moves the point to the nearest command that meets the constraint, or else to the one that comes closest.",
            Hints.KeepApart | Hints.Trails);
    }

    private Procedure Procedure { get; }

    /// <param name="problem">The point, the slopes below and above 0, and the lowest and highest values.</param>
    public (Op Feasible, Op[] Point) Solve(Routine code, IReadOnlyList<IReadOnlyList<Op>> problem, Op need)
    {
        for (var part = 0; part < _problem.Length; part++) code.Cells(_problem[part]).Assign(problem[part]);
        var feasible = code.Call("feasible", Procedure, need);
        return (feasible, code.Cells(_problem[0]).Values());
    }
}
