using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Finds the least of every margin and table row all through each sample, by branch and bound over time. A span is
/// dropped only where an interval enclosure shows that it holds nothing notably less than what was found already.
/// </summary>
internal sealed class MarginBounds
{
    // What is less by under this share is left to the local search. Being under 1, it never hides a change of sign.
    private const double Notable = 0.01;

    // For one row in one sample: splits that only sharpen the figure, and splits to decide whether it was crossed.
    private const int SplitsToSharpen = 64;
    private const int SplitsToDecide = 16_384;

    // Below this many widths of the enclosure at a single point, a lower bound shows only rounding.
    private const double RoundingWidths = 8;

    private readonly IMarginModel _model;
    private readonly TruePlant _plant;
    private readonly LeastValues _least;
    private readonly double[] _state;
    private readonly Interval[] _sampleBox, _sampleVelocity, _box, _velocity;

    // By margin: each row's value at the end of the last sample, and the least value that is yet to be polished.
    private readonly double[][] _latest;
    private readonly Lead?[] _leads;
    private int _margin, _row, _splits;

    public MarginBounds(IMarginModel model, TruePlant plant, LeastValues least)
    {
        (_model, _plant, _least) = (model, plant, least);
        _state = new double[plant.State.Length];
        (_sampleBox, _sampleVelocity, _box, _velocity) = (Box(), Box(), Box(), Box());
        _latest = [.. model.RowCounts.Select(rows => new double[rows])];
        _leads = new Lead?[_latest.Length];
        for (_margin = 0; _margin < _latest.Length; _margin++)
        {
            for (_row = 0; _row < _latest[_margin].Length; _row++)
                _latest[_margin][_row] = Measure(0, plant.State, reach: 0);
        }

        Interval[] Box() => new Interval[plant.State.Length];
    }

    /// <summary>Whether in some sample a crossing was neither found nor ruled out.</summary>
    public bool GaveUp { get; private set; }

    /// <summary>The least row of a margin, at the end of the last sample.</summary>
    public double LatestOf(int margin)
    {
        var least = double.PositiveInfinity;
        foreach (var value in _latest[margin]) least = Math.Min(least, value);
        return least;
    }

    public void Follow()
    {
        var (from, to) = (_plant.Path.Start, _plant.Path.End);
        _plant.Path.Enclose(from, to, _sampleBox, _sampleVelocity);
        for (_margin = 0; _margin < _latest.Length; _margin++)
        {
            var rows = _latest[_margin];
            for (_row = 0; _row < rows.Length; _row++)
            {
                var span = new Stretch(from, to, rows[_row], Measure(to, _plant.State, to - from));
                (rows[_row], _splits) = (span.Last, 0);
                Search(span, _sampleBox, _sampleVelocity);
                if (_least.FirstNegative is { } crossing && crossing.Time > from) Sharpen(from, crossing.Time);
            }

            // While the least value is the latest one, the margin may still be falling.
            if (_leads[_margin]?.Time < to) Polish();
        }
    }

    public void Finish()
    {
        for (_margin = 0; _margin < _latest.Length; _margin++) Polish();
    }

    /// <summary>The least that a function can reach between two values, given the bounds of its slope.</summary>
    private static double LeastBetween(Stretch span, Interval rate)
    {
        if (!double.IsFinite(rate.Low) || !double.IsFinite(rate.High)) return double.NaN;
        var ends = Math.Min(span.First, span.Last);
        if (rate.Low >= 0 || rate.High <= 0) return ends;
        var fallTime = (span.First - span.Last + (rate.High * span.Length)) / (rate.High - rate.Low);
        return Math.Min(ends, span.First + (rate.Low * Math.Clamp(fallTime, 0, span.Length)));
    }

    private void Search(Stretch span, Interval[] box, Interval[] velocity)
    {
        var least = _least[_margin].Margin;
        var enough = double.IsFinite(least) ? least - (Notable * Math.Abs(least)) : least;
        if (double.IsNegativeInfinity(least) || (least < 0 && _splits >= SplitsToSharpen)) return;
        if (_splits >= SplitsToSharpen) enough = 0;

        // The plain enclosure is cheaper and spans jumps. That from the rate is much tighter on a short span.
        var time = new Interval(span.From, span.To);
        _plant.Dynamics.Values.Show(time);
        var lower = _model.EncloseMargin(_margin, _row, time, box).Low;
        if (lower >= enough) return;
        lower = double.MaxNumber(lower, LeastBetween(span, _model.EncloseRate(_margin, _row, time, box, velocity)));
        if (lower >= enough) return;

        var middle = (span.From + span.To) / 2;
        var value = Probe(middle, span.Length / 2);
        if (lower >= enough - RoundingAt(middle)) return;
        if (++_splits > SplitsToDecide || middle <= span.From || middle >= span.To)
        {
            GaveUp |= !(lower >= 0) && _least[_margin].Margin >= 0;
            return;
        }

        SearchPart(span with { To = middle, Last = value });
        SearchPart(span with { From = middle, First = value });
    }

    private void SearchPart(Stretch part)
    {
        _plant.Path.Enclose(part.From, part.To, _box, _velocity);
        Search(part, _box, _velocity);
    }

    /// <summary>How far rounding can move the margin, at the state of the last probe.</summary>
    private double RoundingAt(double time)
    {
        for (var i = 0; i < _state.Length; i++)
            _box[i] = new(Math.BitDecrement(_state[i]), Math.BitIncrement(_state[i]));
        _plant.Dynamics.Values.Show(new Interval(time, time));
        var margin = _model.EncloseMargin(_margin, _row, new(time, time), _box);

        // Astride a jump or a pole, the width is not that of rounding.
        var rate = _model.EncloseRate(_margin, _row, new(time, time), _box, _velocity);
        return double.IsFinite(rate.High - rate.Low) ? RoundingWidths * (margin.High - margin.Low) : 0;
    }

    /// <summary>
    /// Moves the time of the first crossing back to where this row reached 0, if it is the row that crossed.
    /// </summary>
    private void Sharpen(double from, double crossed)
    {
        if (!(Probe(crossed, reach: 0) >= 0)) LineSearch.FindCrossing(from, crossed, time => Probe(time, reach: 0));
    }

    private void Polish()
    {
        if (_leads[_margin] is { Reach: > 0 } lead && double.IsFinite(_least[_margin].Margin))
        {
            var (earliest, latest) = (_plant.EarliestKnown, _plant.Path.End);
            _row = lead.Row;
            LineSearch.Minimise(
                Math.Max(earliest, lead.Time - lead.Reach), Math.Min(latest, lead.Time + lead.Reach),
                time => Probe(time, reach: 0));
        }

        _leads[_margin] = null;
    }

    private double Probe(double time, double reach)
    {
        _plant.StateAt(time, _state);
        return Measure(time, _state, reach);
    }

    /// <summary>
    /// The reach is how far it is to the nearest time that was measured, or 0 where no search should follow.
    /// </summary>
    private double Measure(double time, ReadOnlySpan<double> state, double reach)
    {
        _plant.Dynamics.Values.Show(time);
        var value = _model.MarginAt(_margin, _row, time, state);
        if (_least.Note(_margin, value, time) && reach > 0) _leads[_margin] = new(_row, time, reach);
        return value;
    }

    /// <summary>A span of time, with the margin at both ends.</summary>
    private readonly record struct Stretch(double From, double To, double First, double Last)
    {
        public double Length => To - From;
    }

    private readonly record struct Lead(int Row, double Time, double Reach);
}
