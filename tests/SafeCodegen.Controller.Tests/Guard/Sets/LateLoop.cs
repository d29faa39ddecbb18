using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// A <see cref="FinePlant"/> in a loop with late inputs, uneven samples, sensor errors and drifts, each mostly at a bound.
/// A spec for it has at most one table, and its first parameter's rate is the second.
/// </summary>
internal sealed class LateLoop
{
    private const int Substeps = 5;

    private readonly FinePlant _plant;
    private readonly Random _random;
    private readonly BarrierTable? _table;
    private readonly List<(double[] Values, int Index, double Drift, ValueRange Range)> _drifting;
    private readonly double[] _trends;

    /// <summary>The acting input, and those on their way.</summary>
    private List<Sent> _sent = [];
    private double _time;

    public LateLoop(ControllerDesign design, int seed)
    {
        (Spec, _plant, _random) = (design.Spec, new(design), new(seed));
        _table = Spec.Barriers.Select(barrier => barrier.Table).FirstOrDefault(table => table is not null);
        Rows = [.. (_table?.Rows.Rows ?? []).Select(row => row.ToArray())];
        IsOn = new bool[Rows.Length];
        _plant.RowsOf = _ => Rows.Where((_, row) => IsOn[row]);
        _drifting =
        [
            .. Spec.Plant.Unknowns.Select((each, i) => (Theta, i, each.Drift, each.Range)),
            .. Spec.Parameters.Select((each, i) => (Parameters, i, each.Drift, each.Range)),
            .. Rows.SelectMany(row => _table!.Columns.Select((each, i) => (row, i, each.Drift, each.Range))),
        ];
        _drifting.RemoveAll(each => each.Drift == 0);
        _trends = [.. _drifting.Select(_ => Side())];
    }

    public Spec Spec { get; }

    public double[] State => _plant[SymbolRole.State];

    public double[] Theta => _plant[SymbolRole.Unknown];

    public double[] Parameters => _plant[SymbolRole.Parameter];

    public double[][] Rows { get; }

    public bool[] IsOn { get; }

    /// <summary>Has it look at the margins alone, and not at the later links.</summary>
    public bool WatchesMargins { get; init; }

    /// <summary>The least link that was seen while a step's promise for its barrier stood.</summary>
    public double LeastPromised { get; private set; } = double.PositiveInfinity;

    /// <summary>The steps after which the truth was not in the observer's box.</summary>
    public int Escapes { get; private set; }

    /// <summary>At 0, with the unknowns at a corner and all else as written.</summary>
    public void Restart(ISafeController controller)
    {
        controller.Reset();
        Array.Clear(State);
        foreach (var (unknown, i) in Spec.Plant.Unknowns.Select((unknown, i) => (unknown, i)))
            Theta[i] = Side() < 0 ? unknown.Range.Low : unknown.Range.High;
        for (var i = 0; i < Spec.Parameters.Count; i++) Parameters[i] = Spec.Parameters[i].Value;
        for (var row = 0; row < Rows.Length; row++) _table!.Rows.Rows[row].ToArray().CopyTo(Rows[row], 0);
        Array.Fill(IsOn, true);
        (_time, _sent) = (0, [new(0, [.. Spec.Inputs.Select(input => input.Initial)], [])]);
    }

    /// <summary>NaN for a state that is not measured.</summary>
    public double[] Measure() =>
        [.. Spec.States.Select((state, i) => state.IsMeasured ? Read(State[i], state.Error?.Value ?? 0) : double.NaN)];

    public double[] ReadParameters() => [.. Spec.Parameters.Select((each, i) => Read(Parameters[i], each.Error, each.Range))];

    public double Read(double truth, double error) => truth + (error * Within(-1, 1));

    /// <summary>Sets the parameters and rows as sensors read them, and steps.</summary>
    public StepStatus Step(ISafeController controller, double[] nominal, double[] input, bool isBlind = false)
    {
        controller.SetParameters(ReadParameters());
        for (var row = 0; row < Rows.Length; row++)
        {
            controller.Table(0).Set(row, [.. _table!.Columns.Select((column, i) => Read(Rows[row][i], column.Error, column.Range))]);
            controller.Table(0).SetEnabled(row, IsOn[row]);
        }

        var status = controller.Filter(isBlind ? [.. Spec.States.Select(_ => double.NaN)] : Measure(), nominal, input);
        if (controller is IObservingController observer && (_time > 0 || !isBlind)
            && !(Holds(observer.StateLow, observer.StateHigh, State) && HoldsTheta(observer)))
        {
            Escapes++;
        }

        return status;
    }

    /// <summary>A step, and the sample that follows it.</summary>
    public StepStatus Run(ISafeController controller, params double[] nominal)
    {
        var input = new double[nominal.Length];
        var status = Step(controller, nominal, input);
        Send(input, ProvedBy(controller));
        return status;
    }

    /// <summary>Sends an input on its way, and runs on to the next tick.</summary>
    /// <param name="promised">The barriers that are to hold from now until the next input arrives.</param>
    public void Send(double[] input, IReadOnlyList<string> promised, bool endsAtNextTick = false)
    {
        var (timing, period) = (Spec.Timing, Spec.SampleTime.Value);
        var arrival = Math.Max(_sent[^1].Arrival, _time + Within(timing.Delay.Low, timing.Delay.High));
        _sent.Add(new(arrival, [.. input], promised));
        var end = _time + period + Within(-timing.Jitter, timing.Jitter);
        while (_time < end)
        {
            while (_sent.Count > 1 && _sent[1].Arrival <= _time) _sent.RemoveAt(0);
            var next = Math.Min(Math.Min(end, _time + (period / Substeps)), _sent.Count > 1 ? _sent[1].Arrival : end);
            Advance(next - _time);
            _time = next;
            foreach (var barrier in _sent.SelectMany(each => each.Promised).Distinct())
                LeastPromised = Math.Min(LeastPromised, WatchesMargins ? _plant.Margin(barrier) : _plant.LeastLink(barrier));
        }

        if (endsAtNextTick) VoidPromises();
    }

    /// <summary>For a change that earlier steps could not know of.</summary>
    public void VoidPromises() => _sent = [.. _sent.Select(each => each with { Promised = [] })];

    /// <summary>Switches a row off; or on, anywhere in its columns' ranges.</summary>
    public void Toggle(int row)
    {
        IsOn[row] = !IsOn[row];
        if (!IsOn[row]) return;
        foreach (var (column, i) in _table!.Columns.Select((column, i) => (column, i)))
            Rows[row][i] = Between(column.Range.Low, column.Range.High);
        VoidPromises();
    }

    /// <summary>Runs on from here, and then comes back.</summary>
    public void Imagine(Action future)
    {
        double[][] live = [State, Theta, Parameters, .. Rows];
        var (kept, sent, time) = (live.Select(values => values.ToArray()).ToList(), _sent.ToList(), _time);
        future();
        foreach (var (values, copy) in live.Zip(kept)) copy.CopyTo(values, 0);
        (_sent, _time) = (sent, time);
    }

    public static List<string> ProvedBy(ISafeController controller) =>
        [.. controller.Info.Margins.Where((_, barrier) => controller.IsProved(barrier))];

    public static bool Holds(ReadOnlySpan<double> low, ReadOnlySpan<double> high, double[] truth)
    {
        for (var i = 0; i < low.Length; i++)
        {
            if (!(low[i] <= truth[i] && truth[i] <= high[i])) return false;
        }

        return true;
    }

    /// <summary>In float, an end of an unknown's range reads as the nearest number to it.</summary>
    private bool HoldsTheta(ISafeController observer) => Spec.Plant.Unknowns.Select((unknown, i) =>
        (observer.ThetaLow[i] <= Theta[i] || observer.ThetaLow[i] == (float)unknown.Range.Low)
        && (Theta[i] <= observer.ThetaHigh[i] || observer.ThetaHigh[i] == (float)unknown.Range.High)).All(holds => holds);

    private void Advance(double time)
    {
        _sent[0].Input.CopyTo(_plant[SymbolRole.Input], 0);
        foreach (var (disturbance, i) in Spec.Plant.Disturbances.Select((each, i) => (each.Range, i)))
        {
            ref var value = ref _plant[SymbolRole.Disturbance][i];
            if (value == 0 || _random.Next(100) == 0) value = Side() < 0 ? disturbance.Low : disturbance.High;
        }

        _plant.Advance(time);
        for (var k = 0; k < _drifting.Count; k++)
        {
            var (values, index, drift, range) = _drifting[k];
            if (_random.Next(300) == 0) _trends[k] = -_trends[k];
            var moved = values[index] + (_trends[k] * drift * time);
            if (range.Low <= moved && moved <= range.High) values[index] = moved;
        }
    }

    /// <summary>An app keeps a reading in the range that the truth is in.</summary>
    private double Read(double truth, double error, ValueRange range) =>
        Math.Clamp(Read(truth, error), Math.Min(range.Low, truth), Math.Max(range.High, truth));

    private double Between(double low, double high) => low + ((high - low) * _random.NextDouble());

    private double Side() => (2 * _random.Next(2)) - 1;

    private double Within(double low, double high) => _random.Next(5) switch
    {
        0 => Between(low, high),
        1 or 2 => low,
        _ => high,
    };

    private sealed record Sent(double Arrival, double[] Input, IReadOnlyList<string> Promised);
}
