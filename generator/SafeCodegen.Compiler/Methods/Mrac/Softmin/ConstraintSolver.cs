using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The runtime's exact solver for one constraint, and the scratch that hands it a problem.</summary>
internal sealed class ConstraintSolver
{
    private readonly Variable[] _problem;
    private readonly Procedure _solve;

    public ConstraintSolver(MracFrame frame)
    {
        var (module, inputs) = (frame.Module, frame.Ports.Input);
        var solver = module.Add(new LibraryObject("Solver", Library.BreakpointSolver, inputs.Count));
        var hasLimits = frame.Spec.HasInputLimits;
        string[] parts = ["Point", "SlopeBelow", "SlopeAbove", .. hasLimits ? new[] { "Lowest", "Highest" } : []];
        _problem = [.. parts.Select(name => module.Scratch(name, inputs))];

        var need = Variable.Parameter("need", Scalar.Number);
        var code = module.Begin("Solve", need);
        Variable[] arrays = hasLimits ? _problem : [.. _problem, Library.Nothing, Library.Nothing];
        code.Return(code.Call(Library.Solve(solver), [.. arrays, need]));
        _solve = code.Finish(
            "Moves the point to the nearest command that meets the constraint, or else to the one that comes closest.",
            Hints.KeepApart | Hints.Trails);
    }

    public void Solve(StepValues step, Constraint constraint)
    {
        var (code, command) = (step.Code, step.Command);
        IReadOnlyList<Op>[] values = [command.Wanted, constraint.Below, constraint.Above, command.Lowest, command.Highest];
        for (var part = 0; part < _problem.Length; part++) code.Cells(_problem[part]).Assign(values[part]);
        step.Flags.Raise(StatusFlags.Infeasible, !code.Call("feasible", _solve, constraint.Need));
        command.Cells.Assign(code.Cells(_problem[0]).Values());
    }
}
