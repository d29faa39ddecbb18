namespace SafeCodegen.Runtime;

/// <summary>
/// v(ν), the best point for each multiplier ν ≥ 0. An input moves as wish + ν·slope on at most two legs, one on each
/// side of its kink, and rests before, between and after them. The left side of the constraint is piecewise linear
/// along it and never falls.
/// </summary>
internal sealed class MultiplierPath(int inputCount)
{
    private const double JustOverOne = 1 + 4.5e-16;

    private readonly double[] _start = new double[inputCount];
    private readonly double[] _beyond = new double[inputCount];
    private readonly Leg[] _legs = new Leg[2 * inputCount];
    private readonly double[] _breakpoints = new double[4 * inputCount];
    private int _inputs;
    private int _legCount;
    private int _breakpointCount;

    public void Clear() => _inputs = _legCount = _breakpointCount = 0;

    /// <summary>Adds the next input, whose start is its wish, clipped.</summary>
    public void Add(double wish, double start, double slopeBelow, double slopeAbove, double low, double high)
    {
        var notBefore = 0.0;
        if (start < 0 && slopeBelow > 0) notBefore = AddLeg(wish, start, high < 0 ? high : 0, slopeBelow, 0);
        if (start > 0 && slopeAbove < 0) notBefore = AddLeg(wish, start, low > 0 ? low : 0, slopeAbove, 0);
        if (slopeAbove > 0 && high > 0) AddLeg(wish, start > 0 ? start : 0, high, slopeAbove, notBefore);
        if (slopeBelow < 0 && low < 0) AddLeg(wish, start < 0 ? start : 0, low, slopeBelow, notBefore);
        _start[_inputs++] = start;
    }

    /// <summary>
    /// Goes to where the left side, which starts short of the need, reaches it; or else to the path's end, and returns
    /// false.
    /// </summary>
    public bool Walk(Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove, double need)
    {
        HeapSort.Sort(_breakpoints.AsSpan(0, _breakpointCount));

        // Each left side is summed afresh: a running sum would lose a slope of 1e-17 beside one of 1.
        int before = -1, beyond = _breakpointCount;
        var surplus = double.PositiveInfinity;
        while (beyond - before > 1)
        {
            var middle = (before + beyond) / 2;
            var left = MoveTo(_breakpoints[middle], point, slopeBelow, slopeAbove);
            if (left < need)
            {
                before = middle;
                continue;
            }

            (beyond, surplus) = (middle, left - need);
            point.CopyTo(_beyond);
        }

        var multiplier = before < 0 ? 0 : _breakpoints[before];
        var deficit = need - MoveTo(multiplier, point, slopeBelow, slopeAbove);
        if (!double.IsFinite(deficit + surplus)) return Extrapolate(point, multiplier, deficit);

        // Measured from the nearer end, so that a huge wish costs the answer no digits.
        var fraction = (deficit < surplus ? deficit : surplus) / (deficit + surplus);
        for (var j = 0; j < point.Length; j++)
        {
            var (near, far) = deficit < surplus ? (point[j], _beyond[j]) : (_beyond[j], point[j]);
            point[j] = near + fraction * (far - near);
        }

        return true;
    }

    // Returns the multiplier at the leg's end.
    private double AddLeg(double wish, double from, double to, double slope, double notBefore)
    {
        if (from == to) return notBefore;
        double begin = (from - wish) / slope, end = (to - wish) / slope;
        if (begin < notBefore) begin = notBefore;
        // A wish far outside the limits can round both ends to one multiplier, and the path must not jump.
        if (end <= begin) end = begin == 0 ? double.Epsilon : begin * JustOverOne;
        _legs[_legCount++] = new(_inputs, wish, from, to, slope, begin, end);
        if (begin > notBefore && double.IsFinite(begin)) _breakpoints[_breakpointCount++] = begin;
        if (double.IsFinite(end)) _breakpoints[_breakpointCount++] = end;
        return end;
    }

    // Returns the left side there.
    private double MoveTo(
        double multiplier, Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove)
    {
        for (var j = 0; j < point.Length; j++) point[j] = _start[j];
        foreach (ref readonly var leg in _legs.AsSpan(0, _legCount))
        {
            if (multiplier >= leg.End) point[leg.Input] = leg.To;
            else if (multiplier > leg.Begin) point[leg.Input] = leg.Clip(leg.Wish + multiplier * leg.Slope);
        }

        var left = 0.0;
        for (var j = 0; j < point.Length; j++) left += (point[j] < 0 ? slopeBelow[j] : slopeAbove[j]) * point[j];
        return left;
    }

    // Past the last breakpoint, along the legs that go on. Slopes are taken relative to the steepest, as their squares
    // could underflow.
    private bool Extrapolate(Span<double> point, double multiplier, double deficit)
    {
        var legs = _legs.AsSpan(0, _legCount);
        double steepest = 0, rate = 0;
        foreach (ref readonly var leg in legs)
            if (leg.MovesAfter(multiplier) && Math.Abs(leg.Slope) > steepest) steepest = Math.Abs(leg.Slope);
        foreach (ref readonly var leg in legs)
            if (leg.MovesAfter(multiplier)) rate += leg.Slope / steepest * (leg.Slope / steepest);

        var distance = deficit / (steepest * rate);
        var reached = double.IsFinite(distance);
        foreach (ref readonly var leg in legs)
        {
            if (!leg.MovesAfter(multiplier)) continue;
            var free = point[leg.Input] + distance * (leg.Slope / steepest);
            var moved = leg.Clip(free);
            // A leg ends or runs towards zero here only where its breakpoints overflowed.
            reached &= moved == free && double.IsFinite(free)
                && Math.Abs(free) >= BreakpointSolver.LeastKeptFraction * Math.Abs(point[leg.Input]);
            if (double.IsFinite(moved)) point[leg.Input] = moved;
        }

        return reached;
    }

    private readonly struct Leg(int input, double wish, double from, double to, double slope, double begin, double end)
    {
        public readonly int Input = input;
        public readonly double Wish = wish, From = from, To = to, Slope = slope, Begin = begin, End = end;

        public bool MovesAfter(double multiplier) => Begin <= multiplier && multiplier < End;

        public double Clip(double value) => Slope > 0
            ? (value < From ? From : value > To ? To : value)
            : (value > From ? From : value < To ? To : value);
    }
}
