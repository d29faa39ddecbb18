using System.Text.Json;
using SafeCodegen.Runtime;

namespace SafeCodegen.C.Tests;

/// <summary>A C controller that has an observer.</summary>
internal class CObserving(CInstance c, IObservingController twin, bool inLockstep)
    : CDriven(c, twin, inLockstep), IObservingController
{
    public ReadOnlySpan<double> StateLow => Get(nameof(StateLow), Observer.StateLow.Length);

    public ReadOnlySpan<double> StateHigh => Get(nameof(StateHigh), Observer.StateHigh.Length);

    private IObservingController Observer => (IObservingController)Twin;

    public void SetAppliedInput(ReadOnlySpan<double> input)
    {
        Observer.SetAppliedInput(input);
        Assert.Equal(0, Instance.Call("set_applied_input", input.ToArray()));
    }

    protected override void CompareReadouts(StepStatus status)
    {
        base.CompareReadouts(status);
        Agreement.Check([.. Observer.StateLow, .. Observer.StateHigh], [.. StateLow, .. StateHigh], Agreement.InDouble, "set");
    }

    protected double[] Get(string name, int length)
    {
        var values = new double[length];
        Assert.Equal(0, Instance.Call("get_" + JsonNamingPolicy.SnakeCaseLower.ConvertName(name), values));
        return values;
    }
}

/// <summary>One that has a backup too.</summary>
internal sealed class CPlanning(CInstance c, IBackupController twin, bool inLockstep)
    : CObserving(c, twin, inLockstep), IBackupController
{
    public double Reserve => Get(nameof(Reserve), 1)[0];

    public ReadOnlySpan<double> PlanLow => Get(nameof(PlanLow), Planner.PlanLow.Length);

    public ReadOnlySpan<double> PlanHigh => Get(nameof(PlanHigh), Planner.PlanHigh.Length);

    public int BlockedBy => Instance.Call("get_blocked_by");

    public double BlockedAfter => Get(nameof(BlockedAfter), 1)[0];

    private IBackupController Planner => (IBackupController)Twin;

    protected override void CompareReadouts(StepStatus status)
    {
        base.CompareReadouts(status);
        Agreement.Check(
            [Planner.Reserve, Planner.BlockedBy, Planner.BlockedAfter, .. Planner.PlanLow, .. Planner.PlanHigh],
            [Reserve, BlockedBy, BlockedAfter, .. PlanLow, .. PlanHigh],
            Agreement.InDouble,
            "plan");
    }
}
