using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>With a backup, the guard's own rows are the quadratic program.</summary>
/// <param name="marginsAt">See <see cref="ControllerProgram.MarginsAt"/>.</param>
internal sealed class BackupStep(CbfFrame frame, BackupGuard guard, Procedure marginsAt)
    : ObservedStep(frame, guard.Observer, guard.Observer.Observe, guard.Observer.State.Value)
{
    public override GuardMembers GuardMembers => guard.Members;

    public override IEnumerable<Readout> Readouts => [.. base.Readouts, .. guard.Readouts];

    protected override Procedure AddDecide()
    {
        var code = Frame.Module.Begin("Decide", Ports.StateIn, Ports.Nominal);
        var flags = new StepFlags(code, Ports);
        using (code.When(Findings.Value.Has(StatusFlags.AssumptionBroken), "is contradicted")) Abandon(code);
        code.Remark("A bad measurement or nominal input does not stop the planning: to repeat an input would leave the plan.");
        using (code.When(flags.AllFinite([]) & Observer.HasSet(code), "can plan"))
        {
            var input = code.Reserve("input", Ports.Input);
            code.Cells(input).Assign(Ports.Nominal.Values);
            var verdict = code.Call("verdict", guard.Step, Frame.LastState, Findings.Value.Lacks(StatusFlags.NotFinite), input);
            flags.Raise(verdict);
            flags.Raise(StatusFlags.NotFinite, !StepFlags.AreFinite(Ports.Nominal.Values));
            FlagChanges(flags, code.Cells(input).Values(), Ports.Nominal.Values);
            using (code.When(verdict.Has(StatusFlags.Unproved), "is unproved"))
                flags.Raise(StatusFlags.OutsideSafeSet, Minimum.Of(code.Fetch("margins", marginsAt, Ports.StateIn).Values) < 0);
            code.Cells(Frame.LastInput).Assign(code.Cells(input).Values());
            Observer.Push(code, code.Cells(input).Values());
        }

        using (code.Otherwise("refused")) Refuse(code, flags);
        code.Return(flags.Status.Value | Findings.Value);
        return code.Finish("The input nearest to the nominal one after which the backup law still keeps every barrier.");
    }

    protected override void Abandon(Routine code) => guard.Abandon(code);
}
