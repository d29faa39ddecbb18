using SafeCodegen.Runtime;

namespace SafeCodegen.C.Tests;

/// <summary>
/// A C controller for the simulator. The C# of the same spec measures the margins and holds the tables. In lockstep it
/// also takes every step, and must agree.
/// </summary>
internal class CDriven(CInstance c, ISafeController twin, bool inLockstep) : ISafeController
{
    private double[] _lastState = [];

    private delegate StepStatus TwinStep(double[] state, double[] nominal, double[] input);

    public ControllerInfo Info => twin.Info;

    public ReadOnlySpan<double> ThetaEstimate => Read("get_estimates", 0);

    public ReadOnlySpan<double> LambdaEstimate => Read("get_estimates", 1);

    public ReadOnlySpan<double> ThetaLow => Read("get_bounds", 0);

    public ReadOnlySpan<double> ThetaHigh => Read("get_bounds", 1);

    public ReadOnlySpan<double> LambdaLow => Read("get_bounds", 2);

    public ReadOnlySpan<double> LambdaHigh => Read("get_bounds", 3);

    public ReadOnlySpan<double> ReferenceState => twin.ReferenceState;

    public ReadOnlySpan<double> Reference => twin.Reference;

    public double SoftMargin => twin.SoftMarginAt(_lastState);

    public double ErrorNorm => twin.ErrorNorm;

    public double Caution => twin.Caution;

    public int Contradictions => Info.IsGuarded ? c.Call("get_contradictions") : 0;

    /// <summary>Every flag that a step has reported.</summary>
    public StepStatus Seen { get; private set; }

    protected CInstance Instance => c;

    protected ISafeController Twin => twin;

    /// <summary>With the observer's members, where the twin has them.</summary>
    public static CDriven Of(CInstance c, ISafeController twin, bool inLockstep) => twin switch
    {
        IBackupController planner => new CPlanning(c, planner, inLockstep),
        IObservingController observer => new CObserving(c, observer, inLockstep),
        _ => new CDriven(c, twin, inLockstep),
    };

    public StepStatus Step(ReadOnlySpan<double> state, ReadOnlySpan<double> reference, Span<double> input) =>
        Advance("step", state, reference, [], input, (x, r, u) => twin.Step(x, r, u));

    public StepStatus Filter(ReadOnlySpan<double> state, ReadOnlySpan<double> wishedInput, Span<double> input) =>
        Advance("filter", state, wishedInput, [], input, (x, r, u) => twin.Filter(x, r, u));

    public StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, Span<double> input) =>
        Advance("track", state, setPoint, [], input, (x, r, u) => twin.Track(x, r, u));

    public StepStatus Track(
        ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, ReadOnlySpan<double> derivatives, Span<double> input)
    {
        var path = derivatives.ToArray();
        return Advance("track_path", state, setPoint, [path, path.Length / setPoint.Length], input,
            (x, r, u) => twin.Track(x, r, path, u));
    }

    public void Reset()
    {
        twin.Reset();
        Assert.Equal(0, c.Call("reset"));
    }

    public void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda)
    {
        Assert.Equal(0, c.Call("reset_to", theta.ToArray(), lambda.ToArray()));
        twin.Reset(theta, lambda);
    }

    public double SoftMarginAt(ReadOnlySpan<double> state) => twin.SoftMarginAt(state);

    public double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient) => twin.SoftMarginAt(state, gradient);

    public void MarginsAt(ReadOnlySpan<double> state, Span<double> margins) => twin.MarginsAt(state, margins);

    public bool IsInsideSafeSet(ReadOnlySpan<double> state) => twin.IsInsideSafeSet(state);

    public bool IsProved(int barrier) => Info.IsGuarded && c.Call("is_proved", barrier) == 1;

    public void SetParameters(ReadOnlySpan<double> values)
    {
        twin.SetParameters(values);
        if (!values.IsEmpty) Assert.Equal(0, c.Call("set_parameters", values.ToArray()));
    }

    public BarrierRows Table(int index) => twin.Table(index);

    private StepStatus Advance(
        string function, ReadOnlySpan<double> state, ReadOnlySpan<double> nominal, object[] more, Span<double> input,
        TwinStep step)
    {
        CopyTables();
        _lastState = state.ToArray();
        var (applied, expected) = (new double[input.Length], new double[input.Length]);
        var status = (StepStatus)c.Call(function, [_lastState, nominal.ToArray(), .. more, applied]);
        if (inLockstep)
        {
            var expectedStatus = step(_lastState, nominal.ToArray(), expected);
            Agreement.Check(expected, applied, Agreement.InDouble, "input");
            Assert.Equal(expectedStatus, status);
            CompareReadouts(status);
        }

        applied.CopyTo(input);
        Seen |= status;
        return status;
    }

    protected virtual void CompareReadouts(StepStatus status)
    {
        var (margins, expected) = (new double[Info.Margins.Count], new double[Info.Margins.Count]);
        c.Call("margins_at", _lastState, margins);
        twin.MarginsAt(_lastState, expected);
        Agreement.Check(expected, margins, Agreement.InDouble, "margins");
        Agreement.Check([.. twin.ThetaEstimate, .. twin.LambdaEstimate], [.. ThetaEstimate, .. LambdaEstimate],
            Agreement.InDouble, "estimates");
        Agreement.Check(
            [.. twin.ThetaLow, .. twin.LambdaHigh], [.. ThetaLow, .. LambdaHigh], Agreement.InDouble, "bounds");
        Assert.Equal(twin.IsInsideSafeSet(_lastState) ? 1 : 0, c.Call("is_inside_safe_set", _lastState));
        Assert.Equal(twin.Contradictions, Contradictions);
        for (var barrier = 0; barrier < margins.Length; barrier++) Assert.Equal(twin.IsProved(barrier), IsProved(barrier));

        // An observer's last state has its estimates in the places that are not measured.
        if (twin is IObservingController) twin.MarginsAt(twin.ReferenceState, expected);
        if (!status.HasFlag(StepStatus.NotFinite)) Compare("get_margins", expected);
        Compare("get_reference", twin.Reference);
        Compare("get_reference_state", twin.ReferenceState);
        Compare("get_soft_margin", [twin.SoftMargin]);
        Compare("get_error_norm", [twin.ErrorNorm]);
        Compare("get_caution", [twin.Caution]);
    }

    private void Compare(string getter, ReadOnlySpan<double> expected)
    {
        var actual = new double[expected.Length];
        Assert.Equal(0, c.Call(getter, actual));
        Agreement.Check(expected, actual, Agreement.InDouble, getter);
    }

    private void CopyTables()
    {
        for (var table = 0; table < Info.Tables.Count; table++)
        {
            // Vectors of rows add up in another order.
            var rows = twin.Table(table);
            rows.UseVectors = false;
            var values = new double[rows.ColumnCount];
            for (var row = 0; row < rows.Count; row++)
            {
                rows.Get(row, values);
                Assert.Equal(0, c.Call("set_row", table, row, values));
                Assert.Equal(0, c.Call("enable_row", table, row, rows.IsEnabled(row) ? 1 : 0));
            }
        }
    }

    /// <summary>One of a function's arrays, of which the first half are as long as θ and the rest as λ.</summary>
    private double[] Read(string function, int which)
    {
        var half = function == "get_bounds" ? 2 : 1;
        object[] arrays =
            [.. Enumerable.Range(0, 2 * half).Select(i => new double[i < half ? Info.Theta.Count : Info.Inputs.Count])];
        Assert.Equal(0, c.Call(function, arrays));
        return (double[])arrays[which];
    }
}
