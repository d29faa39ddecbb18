using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>A step's call of its guard, and what that does to the status.</summary>
internal static class GuardCall
{
    /// <param name="overruled">The method's own flags that a proof shows to be false alarms.</param>
    /// <param name="guard">(state, ref input), giving a status.</param>
    public static Op[] Add(
        Routine code, StepFlags flags, Spec spec, IReadOnlyList<Op> wanted, StatusFlags overruled, Procedure guard, Variable state)
    {
        var shape = guard.Parameters[1].Type.Shape!;
        code.Remark("The guard moves the input, if it must, to one that it can prove safe until the next sample.");
        var input = code.Reserve("guarded", shape);
        code.Cells(input).Assign(wanted);
        var verdict = code.Call("verdict", guard, state, input);
        using (code.Briefly(verdict.Lacks(StatusFlags.Unproved)))
            flags.Status.Value = flags.Status.Value.Without(overruled | StatusFlags.Infeasible);
        flags.Raise(verdict);

        var applied = code.LetAll(shape.Locals("applied"), code.Cells(input).Values());
        using (code.When(!Op.All(applied.Zip(wanted, Op.Same)), "guard acted"))
        {
            flags.Status.Value = flags.Status.Value.Without(StatusFlags.Saturated) | StatusFlags.Modified;
            if (spec.HasInputLimits) flags.Raise(StatusFlags.Saturated, InputLimits.AnyIsReached(spec, applied));
        }

        return applied;
    }
}
