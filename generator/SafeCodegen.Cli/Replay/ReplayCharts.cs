using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Replay;

/// <summary>The curves of a replay, in bounded memory.</summary>
internal sealed class ReplayCharts
{
    private const int MostStretches = 1000;

    private readonly Spec _spec;
    private readonly Log _log;
    private readonly List<(Curve Low, Curve High)> _states, _unknowns;
    private readonly List<(Curve Logged, Curve Filtered)> _inputs;
    private readonly List<Curve> _values;
    private readonly Stretches _contradicted, _steppedIn;

    public ReplayCharts(Spec spec, Log log)
    {
        (_spec, _log) = (spec, log);
        var (stride, sampleTime) = (Curve.Stride(log.RowCount, MostStretches), spec.SampleTime.Value);
        (_states, _inputs) = (Pairs(spec.States.Count), Pairs(spec.Inputs.Count));
        _unknowns = Pairs(spec.Plant.Unknowns.Count);
        _values = [.. spec.States.Select(_ => new Curve(stride))];

        var samplesApart = Math.Max(stride, (long)Math.Min(1e15, (log.End - log.Start) / sampleTime / MostStretches));
        _contradicted = new("contradiction", _ => true, Palette.Unassured, sampleTime, samplesApart);
        _steppedIn = new("the filter steps in", _ => true, Palette.Saturated, sampleTime, samplesApart);

        List<(Curve, Curve)> Pairs(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => (new Curve(stride), new Curve(stride)))];
    }

    /// <param name="filtered">Empty where the filter was not asked.</param>
    public void Add(LogRow row, ObserverRun run, bool agrees, ReadOnlySpan<double> filtered, bool stepsIn)
    {
        var time = row.Time - _log.Start;
        for (var i = 0; i < _states.Count; i++)
        {
            var low = run.HasMeasured ? run.Observer.StateLow[i] : double.NaN;
            var high = run.HasMeasured ? run.Observer.StateHigh[i] : double.NaN;
            _values[i].Add(time, _spec.States[i].IsMeasured ? row.State[i] : (low + high) / 2);
            _states[i].Low.Add(time, low);
            _states[i].High.Add(time, high);
        }

        for (var k = 0; k < _unknowns.Count; k++)
        {
            _unknowns[k].Low.Add(time, run.Unknowns[k].Low);
            _unknowns[k].High.Add(time, run.Unknowns[k].High);
        }

        for (var j = 0; j < _inputs.Count; j++)
        {
            _inputs[j].Logged.Add(time, row.Input[j]);
            _inputs[j].Filtered.Add(time, filtered.IsEmpty ? double.NaN : filtered[j]);
        }

        if (!agrees) _contradicted.Add(time);
        if (stepsIn) _steppedIn.Add(time);
    }

    public IReadOnlyList<Section> Sections() =>
    [
        new("States", [.. _spec.States.Select(State)]),
        new("Unknowns", [.. _spec.Plant.Unknowns.Where(unknown => unknown.Range.Width > 0).Select(Unknown)]),
        new("Inputs", [.. _spec.Inputs.Select(Input)]),
    ];

    private Chart OverTime(string kind, int index, string title, string up) =>
        Chart.OverTime(Chart.Numbered(kind, index), title, up, _log.End - _log.Start + _spec.SampleTime.Value);

    private Chart State(StateSpec state, int i)
    {
        var chart = OverTime("state", i, $"State {state.Name}", state.Name).Add(_contradicted.Layer);
        if (_log.Start != 0)
            chart.Caption = $"Time counts from the log's first row, at {Output.Figures.Exact(_log.Start)} s.";
        if (state.Enforce) chart.Levels("range", Palette.Limit, state.Range.Low, state.Range.High);
        return state.IsMeasured
            ? chart.Line("measured", _values[i], Palette.Blue)
            : chart.Line("estimate", _values[i], Palette.Blue)
                .Band("observer's set", _states[i].Low, _states[i].High, Palette.Sky);
    }

    private Chart Unknown(UnknownSpec unknown) =>
        OverTime("unknown", unknown.Symbol.Index, $"Unknown {unknown.Name}", unknown.Name)
            .Band("what the log allows", _unknowns[unknown.Symbol.Index].Low, _unknowns[unknown.Symbol.Index].High,
                Palette.Sky)
            .Add(_contradicted.Layer);

    private Chart Input(InputSpec input, int j) => OverTime("input", j, $"Input {input.Name}", input.Name)
        .Line("logged", _inputs[j].Logged, Palette.Blue)
        .Dashed("the filter's", _inputs[j].Filtered, Palette.Orange)
        .Add(_steppedIn.Layer);
}
