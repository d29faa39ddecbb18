using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>
/// Passes every nominal input on and notes what it was given, so that a test sees the simulator alone. The margins,
/// parameters and tables are a generated controller's.
/// </summary>
internal sealed class Relay(ISafeController inner) : IBackupController
{
    private double[] _low = [], _high = [], _input = [];

    /// <summary>The observer's set, from the number of the step.</summary>
    public Func<int, (double Low, double High)> SetAt { get; init; } = _ => (-1e9, 1e9);

    /// <summary>What each step was told: the state, the parameters, and the first row of any table.</summary>
    public List<(double[] State, double[] Parameters, double[] Row)> Given { get; } = [];

    public double[] Parameters { get; private set; } = [];

    public ControllerInfo Info => inner.Info;

    public ReadOnlySpan<double> StateLow => _low;

    public ReadOnlySpan<double> StateHigh => _high;

    public double Reserve => 1;

    public ReadOnlySpan<double> PlanLow => _low;

    public ReadOnlySpan<double> PlanHigh => _high;

    public int BlockedBy => -1;

    public double BlockedAfter => 0;

    public ReadOnlySpan<double> ThetaEstimate => inner.ThetaEstimate;

    public ReadOnlySpan<double> ThetaLow => inner.ThetaLow;

    public ReadOnlySpan<double> ThetaHigh => inner.ThetaHigh;

    public ReadOnlySpan<double> LambdaEstimate => inner.LambdaEstimate;

    public ReadOnlySpan<double> LambdaLow => inner.LambdaLow;

    public ReadOnlySpan<double> LambdaHigh => inner.LambdaHigh;

    public ReadOnlySpan<double> ReferenceState => inner.ReferenceState;

    public ReadOnlySpan<double> Reference => _input;

    public double SoftMargin => 1;

    public double ErrorNorm => 0;

    public double Caution => 0;

    public StepStatus Filter(ReadOnlySpan<double> state, ReadOnlySpan<double> wishedInput, Span<double> input)
    {
        var (low, high) = SetAt(Given.Count);
        (_low, _high) = ([.. Enumerable.Repeat(low, state.Length)], [.. Enumerable.Repeat(high, state.Length)]);
        var row = new double[Info.Tables.Count > 0 ? Table(0).ColumnCount : 0];
        if (row.Length > 0) Table(0).Get(0, row);
        Given.Add(([.. state], Parameters, row));
        wishedInput.CopyTo(input);
        _input = [.. input];
        return StepStatus.Backup;
    }

    public void SetParameters(ReadOnlySpan<double> values)
    {
        Parameters = [.. values];
        inner.SetParameters(values);
    }

    public BarrierRows Table(int index) => inner.Table(index);

    public void Reset() => Given.Clear();

    public double SoftMarginAt(ReadOnlySpan<double> state) => 1;

    public void MarginsAt(ReadOnlySpan<double> state, Span<double> margins) => inner.MarginsAt(state, margins);

    public bool IsInsideSafeSet(ReadOnlySpan<double> state) => true;

    public void SetAppliedInput(ReadOnlySpan<double> input) => throw new NotSupportedException();

    public StepStatus Step(ReadOnlySpan<double> state, ReadOnlySpan<double> reference, Span<double> input) =>
        throw new NotSupportedException();

    public StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, Span<double> input) =>
        throw new NotSupportedException();

    public void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda) => throw new NotSupportedException();

    public double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient) => throw new NotSupportedException();
}
