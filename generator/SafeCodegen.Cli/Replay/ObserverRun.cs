using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Replay;

/// <summary>Follows a log with a spec's observer, and counts the rows that no plant of the spec explains.</summary>
internal sealed class ObserverRun
{
    private readonly Spec _spec;
    private readonly LogFeed _feed;
    private readonly ValueRange[] _unknowns;
    private readonly double[] _widthSums;

    public ObserverRun(Spec spec)
    {
        (_spec, Observer) = (spec, CompiledSpec.ObserverOf(spec));
        _feed = new(Observer, spec);
        _unknowns = [.. spec.Plant.Unknowns.Select(unknown => unknown.Range)];
        _widthSums = new double[spec.States.Count];
    }

    public IObservingController Observer { get; }

    /// <summary>The rows whose measurement was compared with a prediction.</summary>
    public long Checked { get; private set; }

    public long Contradictions { get; private set; }

    public (double Time, long Line)? FirstContradiction { get; private set; }

    /// <summary>Whether the last row's measurement was taken in.</summary>
    public bool HasMeasured { get; private set; }

    /// <summary>What is left of each unknown's range, by the rows since the last contradiction.</summary>
    public IReadOnlyList<ValueRange> Unknowns => _unknowns;

    /// <summary>The mean half-width of the set along a state.</summary>
    public double MeanRadius(int state) => _widthSums[state] / (2 * Checked);

    /// <summary>False on a contradiction.</summary>
    public bool Step(LogRow row)
    {
        var status = _feed.Step(row);
        HasMeasured = status is not null;
        var isContradicted = status?.HasFlag(StepStatus.AssumptionBroken) == true;
        if (!isContradicted && status?.HasFlag(StepStatus.Unproved) != false) return true;

        Checked++;
        for (var i = 0; i < _widthSums.Length; i++) _widthSums[i] += Observer.StateHigh[i] - Observer.StateLow[i];
        if (!isContradicted && NarrowUnknowns()) return true;

        Contradictions++;
        FirstContradiction ??= (row.Time, row.Line);
        for (var k = 0; k < _unknowns.Length; k++) _unknowns[k] = _spec.Plant.Unknowns[k].Range;
        return false;
    }

    /// <summary>
    /// The observer forgets at a gap, but an unknown that does not drift is the same on both sides of it.
    /// </summary>
    private bool NarrowUnknowns()
    {
        for (var k = 0; k < _unknowns.Length; k++)
        {
            var known = _spec.Plant.Unknowns[k].Drift > 0 ? _spec.Plant.Unknowns[k].Range : _unknowns[k];
            _unknowns[k] = new(Math.Max(known.Low, Observer.ThetaLow[k]), Math.Min(known.High, Observer.ThetaHigh[k]));
            if (_unknowns[k].Width < 0) return false;
        }

        return true;
    }
}
