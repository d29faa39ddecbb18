using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Replay;

/// <summary>
/// Asks the spec's controller, at each row of a log, whether it would have let the logged input pass.
/// </summary>
internal sealed class FilterRun(ISafeController controller, Spec spec)
{
    /// <summary>
    /// Of an input's span. A smaller change is no more than the rounding of a log's numbers can cause.
    /// </summary>
    private const double LeastChange = 0.01;

    private const int KeptStretches = 100, SettlingRowsPerState = 10;

    private readonly LogFeed _feed = new(controller, spec);
    private readonly double[] _spans =
        [.. spec.Inputs.Select(input => input.Limits is { IsBounded: true } limits ? limits.Width : 0)];
    private readonly List<ValueRange> _stretches = [];

    /// <summary>An observer that starts from whole ranges would make the filter step in for that alone.</summary>
    private readonly int _settling = SettlingRowsPerState * spec.States.Count(state => !state.IsMeasured);

    private bool _wasSteppingIn;

    /// <summary>Whether there was any row at which it could be asked.</summary>
    public bool HasJudged { get; private set; }

    public long Interventions { get; private set; }

    /// <summary>The first of the times over which it stepped in.</summary>
    public IReadOnlyList<ValueRange> Stretches => _stretches;

    public long StretchCount { get; private set; }

    /// <summary>Empty where the last row was not judged.</summary>
    public ReadOnlySpan<double> Input => HasInput ? _feed.Returned : [];

    private bool HasInput { get; set; }

    /// <summary>Whether it would have stepped in.</summary>
    public bool Step(LogRow row)
    {
        HasInput = _feed.Step(row) is not null && _feed.Measurements > _settling;
        if (!HasInput) return false;

        HasJudged = true;
        var stepsIn = Differs(row.Input);
        if (stepsIn) Count(row.Time);
        _wasSteppingIn = stepsIn;
        return stepsIn;
    }

    private bool Differs(double[] logged)
    {
        var differs = false;
        for (var j = 0; j < logged.Length; j++)
        {
            if (spec.Inputs[j].Limits is not { IsBounded: true }) _spans[j] = Math.Max(_spans[j], Math.Abs(logged[j]));
            differs |= Math.Abs(_feed.Returned[j] - logged[j]) > LeastChange * _spans[j];
        }

        return differs;
    }

    private void Count(double time)
    {
        Interventions++;
        if (!_wasSteppingIn && ++StretchCount <= KeptStretches) _stretches.Add(new(time, time));
        if (StretchCount <= KeptStretches) _stretches[^1] = _stretches[^1] with { High = time };
    }
}
