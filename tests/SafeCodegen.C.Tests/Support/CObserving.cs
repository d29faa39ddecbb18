using System.Text.Json;
using SafeCodegen.Controller.Tests.Guard;

namespace SafeCodegen.C.Tests;

/// <summary>A C controller that has an observer, and perhaps a backup.</summary>
internal sealed class CObserving(CInstance c, IObservingController twin, bool inLockstep)
    : CDriven(c, twin, inLockstep), IBackupController, IHasReadouts
{
    public ReadOnlySpan<double> StateLow => Readout(nameof(StateLow));

    public ReadOnlySpan<double> StateHigh => Readout(nameof(StateHigh));

    public double Reserve => Twin is IBackupController ? Get(nameof(Reserve), 1)[0] : 0;

    public void SetAppliedInput(ReadOnlySpan<double> input)
    {
        ((IObservingController)Twin).SetAppliedInput(input);
        Assert.Equal(0, Instance.Call("set_applied_input", input.ToArray()));
    }

    public double[] Readout(string name) => Get(name, Twin.Read(name).Length);

    protected override void CompareReadouts(StepStatus status)
    {
        base.CompareReadouts(status);
        string[] names = Twin is IBackupController ? ["StateLow", "StateHigh", "PlanLow", "PlanHigh"] : ["StateLow", "StateHigh"];
        foreach (var name in names) Agreement.Check(Twin.Read(name), Readout(name), Agreement.InDouble, name);
        if (Twin is IBackupController backup) Assert.Equal(backup.Reserve, Reserve, Agreement.InDouble);
    }

    private double[] Get(string name, int length)
    {
        var values = new double[length];
        Assert.Equal(0, Instance.Call("get_" + JsonNamingPolicy.SnakeCaseLower.ConvertName(name), values));
        return values;
    }
}
