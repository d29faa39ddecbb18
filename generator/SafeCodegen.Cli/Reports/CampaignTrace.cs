using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>What the charts need of a campaign, in bounded memory and whatever the order of its runs.</summary>
internal sealed class CampaignTrace
{
    /// <summary>Single runs are drawn up to this number; the envelopes hold them all.</summary>
    private const int MostRunsKept = 5000;

    private readonly ControllerInfo _info;
    private readonly long _samples;
    private readonly long _stride;
    private readonly int _shardCount;
    private readonly SortedList<long, RunPoint> _runs = [];
    private readonly Lock _envelopes = new();

    public CampaignTrace(ISafeController controller, IScenario scenario, int shardCount)
    {
        (_info, _samples, _shardCount) = (controller.Info, Simulator.SampleCount(controller, scenario), shardCount);
        _stride = Curve.Stride(_samples, RunTrace.MostStretches);
        var stretches = (int)((_samples + _stride - 1) / _stride);
        States = [.. _info.States.Select(_ => new Envelope(stretches))];
        Inputs = [.. _info.Inputs.Select(_ => new Envelope(stretches))];
        LeastMargin = new(stretches);
    }

    public IReadOnlyList<Envelope> States { get; }

    public IReadOnlyList<Envelope> Inputs { get; }

    public Envelope LeastMargin { get; }

    /// <summary>The first runs, in their order.</summary>
    public IList<RunPoint> Runs => _runs.Values;

    /// <summary>From any thread.</summary>
    public void Add(Sample sample)
    {
        // Under jitter a run may end late.
        var stretch = (int)(Math.Min((long)Math.Round(sample.Time / _info.SampleTime), _samples - 1) / _stride);
        lock (_envelopes)
        {
            for (var i = 0; i < States.Count; i++) States[i].Add(stretch, sample.State[i]);
            for (var j = 0; j < Inputs.Count; j++) Inputs[j].Add(stretch, sample.Input[j]);
            LeastMargin.Add(stretch, RunTrace.LeastMarginOf(sample, _info));
        }
    }

    /// <summary>From one thread at a time.</summary>
    public void Add(CampaignRun run)
    {
        if (run.Index / _shardCount < MostRunsKept) _runs.Add(run.Index, RunPoint.Of(run));
    }

    public (Curve Low, Curve High) Edges(Envelope envelope) => envelope.Edges(stretch =>
        [stretch * _stride * _info.SampleTime, (Math.Min((stretch + 1) * _stride, _samples) - 1) * _info.SampleTime]);
}

internal sealed record RunPoint(IReadOnlyList<double> Truth, double Margin, bool IsSafe, bool HadTrouble)
{
    public static RunPoint Of(CampaignRun run) =>
        new(run.Options.Truth!, run.Result.MinMargin, run.Result.IsSafe, run.Result.FirstUnsafeStep is not null);
}
