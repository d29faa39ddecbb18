using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The paper's way with many barriers: one constraint, on their softmin h̄.</summary>
internal sealed class SoftminConstraint(MracFrame frame, MracLaw law) : ICombination
{
    private readonly ConstraintSolver _solver = new(frame);

    public SoftminRoutine Routine { get; } = new(frame, frame.Terms, "Softmin", "h̄, the softmin of the scaled last links");

    public Procedure SoftMargin => Routine.Procedure;

    public Op SignCeiling => SoftminDepth;

    /// <summary>h̄ at the measured state.</summary>
    public BarrierValue AtState { get; private set; } = null!;

    public void Measure(Routine code, StepFlags flags)
    {
        code.Remark("h̄ at the measured state. Far from every barrier this stops at the least term.");
        AtState = Routine.Call(code, frame.Ports.StateIn, (law.GradientCeiling ?? 0) + SoftminDepth, "softMargin");
        flags.Watch([AtState.LeastLink]);
        flags.Raise(StatusFlags.OutsideSafeSet, Op.Lesser(AtState.Value, AtState.LeastLink) < 0);
    }

    public void Constrain(StepValues step) => law.Constrain(step, this);

    /// <summary>Moves the command to the nearest one that meets the constraint: in one move where that is exact.</summary>
    public void Impose(StepValues step, Constraint constraint)
    {
        var (code, command, inputs) = (step.Code, step.Command, frame.Ports.Input);
        code.Remark("The nearest command that meets the constraint.");
        var slopes = code.LetAll(inputs.Locals("slope"), command.Value.Select(constraint.SlopeAt));
        var shortfall = code.Let("shortfall", constraint.Need - Op.Dot(slopes, command.Value));
        step.Flags.Watch([shortfall]);
        using var fallsShort = code.When(shortfall > 0, "fallsShort");
        step.Flags.Raise(StatusFlags.Modified);
        var multiplier = code.Let("multiplier", shortfall / Op.Dot(slopes, slopes));
        var moved = code.LetAll(inputs.Locals("moved"), command.Value.Plus(slopes.Select(slope => multiplier * slope)));

        code.Remark("That is exact unless it meets a kink or a limit, no input has any authority, or a huge nominal leaves only rounding.");
        var mostShortfall = (Op)Limit.MostCancellation * (Op.Abs(constraint.Need) + Delta);
        var isWellPosed = code.Let("wellPosed", (multiplier < Op.Infinity) & (shortfall < mostShortfall));
        var sameSlopes = Enumerable.Range(0, inputs.Count).Where(j => !constraint.Below[j].Equals(constraint.Above[j]))
            .Select(j => Op.Same(constraint.SlopeAt(moved[j], j), slopes[j]));
        var unclipped = command.Limited.Select(j =>
            Op.Same(command.Value[j], command.Wanted[j]) & (command.Lowest[j] <= moved[j]) & (moved[j] <= command.Highest[j]));
        using (code.When(isWellPosed & code.Let("samePiece", Op.All(sameSlopes.Concat(unclipped))), "oneMoveIsExact"))
            command.Cells.Assign(moved);
        using (code.Otherwise("needsSolver")) _solver.Solve(step, constraint);
    }
}
