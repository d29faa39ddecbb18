using System.Diagnostics;
using SafeCodegen.Runtime;

namespace SafeCodegen.Benchmarks;

/// <summary>Times each step of a controller inside a closed loop.</summary>
internal sealed class TimedController(ISafeController inner) : ISafeController
{
    /// <summary>Nanoseconds for each step since the last reset.</summary>
    public List<double> Times { get; } = [];

    public ControllerInfo Info => inner.Info;

    public ReadOnlySpan<double> ThetaEstimate => inner.ThetaEstimate;

    public ReadOnlySpan<double> ThetaLow => inner.ThetaLow;

    public ReadOnlySpan<double> ThetaHigh => inner.ThetaHigh;

    public ReadOnlySpan<double> LambdaEstimate => inner.LambdaEstimate;

    public ReadOnlySpan<double> LambdaLow => inner.LambdaLow;

    public ReadOnlySpan<double> LambdaHigh => inner.LambdaHigh;

    public ReadOnlySpan<double> ReferenceState => inner.ReferenceState;

    public ReadOnlySpan<double> Reference => inner.Reference;

    public double SoftMargin => inner.SoftMargin;

    public double ErrorNorm => inner.ErrorNorm;

    public double Caution => inner.Caution;

    public StepStatus Step(ReadOnlySpan<double> state, ReadOnlySpan<double> reference, Span<double> input) =>
        Note(Stopwatch.GetTimestamp(), inner.Step(state, reference, input));

    public StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, Span<double> input) =>
        Note(Stopwatch.GetTimestamp(), inner.Track(state, setPoint, input));

    public StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, ReadOnlySpan<double> derivatives, Span<double> input) =>
        Note(Stopwatch.GetTimestamp(), inner.Track(state, setPoint, derivatives, input));

    public StepStatus Filter(ReadOnlySpan<double> state, ReadOnlySpan<double> wishedInput, Span<double> input) =>
        Note(Stopwatch.GetTimestamp(), inner.Filter(state, wishedInput, input));

    public void Reset()
    {
        Times.Clear();
        inner.Reset();
    }

    public void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda)
    {
        Times.Clear();
        inner.Reset(theta, lambda);
    }

    public double SoftMarginAt(ReadOnlySpan<double> state) => inner.SoftMarginAt(state);

    public double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient) => inner.SoftMarginAt(state, gradient);

    public void MarginsAt(ReadOnlySpan<double> state, Span<double> margins) => inner.MarginsAt(state, margins);

    public bool IsInsideSafeSet(ReadOnlySpan<double> state) => inner.IsInsideSafeSet(state);

    public void SetParameters(ReadOnlySpan<double> values) => inner.SetParameters(values);

    public BarrierRows Table(int index) => inner.Table(index);

    private StepStatus Note(long start, StepStatus status)
    {
        Times.Add((Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency);
        return status;
    }
}
