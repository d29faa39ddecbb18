using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>The quadratic program where the plant is expected when the input arrives, and then the guard.</summary>
internal sealed class ObservedChainStep(CbfFrame frame, SetGuard guard, CbfConstraints constraints, MethodModel model)
    : ObservedStep(frame, guard.Observer, guard.Sense, guard.Expected)
{
    public override GuardMembers GuardMembers => field ??= guard.AddMembers();

    protected override Procedure AddDecide()
    {
        var code = Frame.Module.Begin("Decide", Ports.StateIn, Ports.Nominal);
        var flags = new StepFlags(code, Ports);
        Frame.NameValues(code);
        var nominal = code.LetAll(Ports.Input.Locals("nominal"), Ports.Nominal.Values);
        flags.Watch([.. Frame.X, .. nominal]);
        var input = constraints.Solve(code, flags, nominal);
        using (code.When(flags.AllFinite(input) & Findings.Value.Lacks(StatusFlags.NotFinite), "finite"))
        {
            FlagChanges(flags, input, nominal);
            code.Cells(Frame.LastInput).Assign(guard.Prove(code, flags, input, model, Frame.Solver, StatusFlags.OutsideSafeSet));
        }

        using (code.Otherwise("refused")) Refuse(code, flags);
        code.Return(flags.Status.Value | Findings.Value);
        return code.Finish("The input nearest to the nominal one that keeps every barrier, from where this one will start to act.");
    }

    protected override void Abandon(Routine code) => guard.Abandon(code);
}
