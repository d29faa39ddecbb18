using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Replay;

/// <summary>Steps a controller through a log, and keeps it told of the inputs that were really applied.</summary>
internal sealed class LogFeed(ISafeController controller, Spec spec)
{
    private readonly double[] _blind = [.. spec.States.Select(_ => double.NaN)];
    private readonly double[] _returned = new double[spec.Inputs.Count];
    private readonly int[] _measured =
        [.. spec.States.Where(state => state.IsMeasured).Select(state => state.Symbol.Index)];

    /// <summary>For so many samples after a start, inputs from before it may still be acting.</summary>
    private readonly int _samplesInFlight =
        (int)Math.Ceiling((spec.Timing.Delay.High / (spec.SampleTime.Value - spec.Timing.Jitter)) - 1e-9);

    private long _age = -1;

    /// <summary>What the last step would have applied.</summary>
    public ReadOnlySpan<double> Returned => _returned;

    /// <summary>The measurements that the controller has had since it last started.</summary>
    public long Measurements { get; private set; }

    /// <summary>Null for a row whose measurement was not used.</summary>
    public StepStatus? Step(LogRow row)
    {
        if (row.FollowsGap) _age = -1;
        if (Array.Exists(row.Input, double.IsNaN) || Array.Exists(row.Parameters, double.IsNaN))
        {
            _age = -1;
            return null;
        }

        if (row.Parameters.Length > 0) controller.SetParameters(row.Parameters);
        if (_age < 0) Start(row);

        var isUsed = _age++ >= _samplesInFlight && IsMeasured(row);
        var status = Apply(isUsed ? row.State : _blind, row.Input);
        if (isUsed) Measurements++;
        return isUsed ? status : null;
    }

    private bool IsMeasured(LogRow row)
    {
        foreach (var state in _measured)
        {
            if (double.IsNaN(row.State[state])) return false;
        }

        return true;
    }

    /// <summary>
    /// A log may begin in mid-run. After a blind step, a state that is not measured starts in its whole range, and not
    /// in its initial one.
    /// </summary>
    private void Start(LogRow row)
    {
        controller.Reset();
        (_age, Measurements) = (0, 0);
        if (controller is IObservingController) Apply(_blind, row.Input);
    }

    private StepStatus Apply(double[] state, double[] input)
    {
        var status = controller.Filter(state, input, _returned);
        if (controller is IObservingController observing) observing.SetAppliedInput(input);
        else if (!Returned.SequenceEqual(input)) ForgetLastSample();
        return status;
    }

    /// <summary>A controller with no observer would learn from the input that it returned.</summary>
    private void ForgetLastSample() => controller.Reset([.. controller.ThetaEstimate], [.. controller.LambdaEstimate]);
}
