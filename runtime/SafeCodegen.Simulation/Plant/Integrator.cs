using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Integrates one piece of a sample, under a held input, by RK4. Where an enclosure shows that x' is smooth, it takes
/// equal substeps, as many as its error estimate asks for. Elsewhere it shortens each substep until x' is smooth over
/// it, or enclosed so tightly that nothing can hide there.
/// </summary>
internal sealed class Integrator
{
    private const int FewestSubsteps = 4;
    private const int MostSubsteps = 4096;

    // Dry friction that sticks switches without end. Past these counts, and until x' is smooth again, substeps are
    // equal, and as many as the enclosure of x' asks for.
    private const int MostSharpSubsteps = 128;
    private const int MostTries = 16_384;
    private const int FewestWhileSticking = 256;
    private const int MostHalvings = 64;

    private const double ShortestShare = 1.0 / (1L << 32);
    private const double TimeResolution = 4e-15;

    // The estimate of a substep's error, relative to the largest value that the state has had. It is the error of a
    // third-order result, so that of RK4 is about a hundredth of it.
    private const double Tolerance = 1e-9;

    // Likewise relative, the most that a force which no sample showed can have done in a substep.
    private const double ToleranceOfUnseen = 1e-6;

    // A jump in the dynamics may never meet the tolerance. The finest substeps may leave this share of a state's range.
    private const double ToleranceAtJumps = 1e-5;

    // So little that the bend of a smooth plant asks for no more substeps than the tolerance does.
    private const double BendWeight = 0.005;

    // A state that starts at 0 counts as this share of its range.
    private const double LeastSize = 1e-4;

    private readonly TrueDynamics _dynamics;
    private readonly double[] _origin, _width, _size;
    private readonly double[] _k2, _k3, _k4, _probe;
    private readonly Interval[] _box, _rates;

    // The state is the sample's start plus the way travelled since. So it is rounded once a sample, as a sensor's
    // reading is, and the difference of two samples is as exact as two doubles allow.
    private readonly double[] _travel, _travelBeforePiece, _travelBeforeSubstep;
    private SamplePath _path = new(0);
    private double[] _input = [];
    private int _first, _halvings, _substeps = FewestSubsteps;
    private bool _canCoarsen, _isSticking;

    /// <summary>The origin is the state at the start of each sample, which the caller moves.</summary>
    public Integrator(TrueDynamics dynamics, double[] origin, IEnumerable<(double Low, double High)> ranges)
    {
        (_dynamics, _origin) = (dynamics, origin);
        _width = [.. ranges.Select(range => range.High - range.Low)];
        _size = [.. _width.Select(width => LeastSize * width)];
        (_k2, _k3, _k4, _probe) = (Vector(), Vector(), Vector(), Vector());
        (_travel, _travelBeforePiece, _travelBeforeSubstep) = (Vector(), Vector(), Vector());
        (_box, _rates) = (new Interval[origin.Length], new Interval[origin.Length]);

        double[] Vector() => new double[origin.Length];
    }

    /// <summary>The most that one piece has taken.</summary>
    public int MostSubstepsTaken { get; private set; }

    public void BeginSample(SamplePath path)
    {
        _path = path;
        path.Resize(0);
        Array.Clear(_travel);
        for (var i = 0; i < _size.Length; i++) _size[i] = Math.Max(_size[i], Math.Abs(_origin[i]));
    }

    /// <summary>Adds a piece to the path. False where no substeps give a result to trust.</summary>
    public bool TryPiece(double[] input, double from, double to)
    {
        var first = _path.NodeCount;
        (_input, _halvings) = (input, 0);
        if (!TrySpan(from, to)) return false;
        MostSubstepsTaken = Math.Max(MostSubstepsTaken, _path.NodeCount - 1 - first);
        return true;
    }

    private bool TrySpan(double from, double to)
    {
        _first = _path.NodeCount;
        _travel.CopyTo(_travelBeforePiece, 0);
        if (_canCoarsen && _substeps > FewestSubsteps) _substeps /= 2;
        for (; ; _substeps *= 2)
        {
            var error = TakeEqualSubsteps(from, to, _substeps, _size);

            // The estimate is of fourth order in the substep, so half as many give 16 times the error.
            _canCoarsen = error < Tolerance / 32;
            if (_dynamics.MayBeSharp && !double.IsNaN(error) && !IsSmoothOver(from, to)) return TrySharpSpan(from, to);
            if (!(error <= Tolerance) && _substeps < MostSubsteps) continue;
            _isSticking = false;
            return error <= Tolerance || TakeEqualSubsteps(from, to, MostSubsteps, _width) <= ToleranceAtJumps;
        }
    }

    private bool TrySharpSpan(double from, double to)
    {
        var needed = SubstepsToResolve(from, to, _width, ToleranceAtJumps);
        if (!_isSticking && TryAdaptedSubsteps(from, to)) return true;
        _isSticking = true;
        if (needed > MostSubsteps && _halvings++ < MostHalvings)
        {
            // A strong force may act in one half only.
            _path.Resize(_first);
            _travelBeforePiece.CopyTo(_travel, 0);
            return TrySpan(from, (from + to) / 2) && TrySpan((from + to) / 2, to);
        }

        var fewest = Math.Max(_substeps, FewestWhileSticking);
        var substeps = needed <= MostSubsteps ? (int)Math.Max(needed, fewest) : MostSubsteps;
        return TakeEqualSubsteps(from, to, substeps, _width) <= ToleranceAtJumps
            || TakeEqualSubsteps(from, to, MostSubsteps, _width) <= ToleranceAtJumps;
    }

    /// <returns>The largest error of a substep.</returns>
    private double TakeEqualSubsteps(double from, double to, int substeps, double[] scale)
    {
        Restart(from, substeps);
        var (step, worst) = ((to - from) / substeps, 0.0);
        for (var substep = 1; substep <= substeps && !double.IsNaN(worst); substep++)
        {
            var isLast = substep == substeps;
            var time = isLast ? to : from + (substep * step);
            worst = Math.Max(worst, Substep(_first + substep, step, time, isLast, scale));
        }

        return worst;
    }

    private bool TryAdaptedSubsteps(double from, double to)
    {
        var longest = (to - from) / FewestSubsteps;
        var shortest = Math.Max(ShortestShare * (to - from), TimeResolution * to);
        var (time, step, node, sharp) = (from, longest, _first + 1, 0);
        Restart(from, substeps: 0);
        for (var tries = 0; tries < MostTries && sharp <= MostSharpSubsteps && time < to; tries++)
        {
            var end = time + step > to - shortest ? to : time + step;
            _path.Resize(node + 1);
            _travel.CopyTo(_travelBeforeSubstep, 0);
            var isShortest = step <= shortest;
            var error = Substep(node, end - time, end, end == to, isShortest ? _width : _size);
            var isSmooth = !isShortest && error <= Tolerance && IsSmoothOver(time, end);
            var isGood = isShortest
                ? error <= ToleranceAtJumps
                : isSmooth || (error <= Tolerance && SubstepsToResolve(time, end, _size, ToleranceOfUnseen) <= 1);
            if (isGood)
            {
                if (!isSmooth) sharp++;
                if (isShortest || error < Tolerance / 16) step = Math.Min(2 * step, longest);
                (time, node) = (end, node + 1);
                continue;
            }

            if (isShortest) return false;
            _travelBeforeSubstep.CopyTo(_travel, 0);
            step = Math.Min(step, end - time) / 2;
        }

        return time == to;
    }

    /// <summary>Leaves the path's box in <see cref="_box"/>.</summary>
    private bool IsSmoothOver(double from, double to)
    {
        _path.Enclose(from, to, _box, _rates);
        return _dynamics.IsSmoothOver(new(from, Math.BitDecrement(to)), _box, _input);
    }

    /// <summary>
    /// So many that, by the enclosure of x', nothing in one of them can move a state by more than a share of its scale.
    /// The span is the one that <see cref="IsSmoothOver"/> was last asked about. NaN where there is no enclosure.
    /// </summary>
    private double SubstepsToResolve(double from, double to, double[] scale, double share)
    {
        _dynamics.EncloseSharpRates(new(from, Math.BitDecrement(to)), _box, _input, _rates);
        var most = 0.0;
        for (var i = 0; i < _rates.Length; i++)
            most = Math.Max(most, (_rates[i].High - _rates[i].Low) / (scale[i] + Math.Abs(_box[i].High)));
        return Math.Ceiling((to - from) * most / share);
    }

    private void Restart(double from, int substeps)
    {
        _path.Resize(_first + substeps + 1);
        _travelBeforePiece.CopyTo(_travel, 0);
        _path.Time(_first) = from;
        for (var i = 0; i < _origin.Length; i++) _path.State(_first)[i] = _origin[i] + _travel[i];
        _dynamics.Derivative(from, _path.State(_first), _input, _path.Slope(_first));
    }

    /// <returns>Its error, relative to the scale or the state; NaN where that is not finite.</returns>
    private double Substep(int node, double step, double time, bool endsPiece, double[] scale)
    {
        var (path, origin, travel, k2, k3, k4) = (_path, _origin, _travel, _k2, _k3, _k4);
        path.Time(node) = time;

        // A path that jumps just as the next sample starts has not jumped in this one.
        var end = endsPiece ? Math.BitDecrement(time) : time;
        var start = path.State(node - 1);
        var k1 = path.Slope(node - 1);
        _dynamics.Derivative(end - (step / 2), Probe(start, step / 2, k1), _input, k2);
        _dynamics.Derivative(end - (step / 2), Probe(start, step / 2, k2), _input, k3);
        _dynamics.Derivative(end, Probe(start, step, k3), _input, k4);

        var state = path.State(node);
        var slope = path.Slope(node);
        for (var i = 0; i < state.Length; i++)
        {
            travel[i] += step / 6 * (k1[i] + (2 * (k2[i] + k3[i])) + k4[i]);
            state[i] = origin[i] + travel[i];
        }

        _dynamics.Derivative(end, state, _input, slope);
        var worst = 0.0;
        for (var i = 0; i < state.Length; i++)
        {
            if (!double.IsFinite(state[i]) || !double.IsFinite(slope[i])) return double.NaN;

            // The next slope, put in place of k4, gives a third-order result to compare with. Both may lie past a
            // jump, which the bend shows.
            var bend = Math.Abs(k1[i] - k2[i] - k3[i] + k4[i]);
            var error = (Math.Abs(k4[i] - slope[i]) + (BendWeight * bend)) / (scale[i] + Math.Abs(state[i]));
            if (error > worst) worst = error;
        }

        return worst * step / 6;
    }

    private double[] Probe(ReadOnlySpan<double> from, double step, ReadOnlySpan<double> slope)
    {
        var probe = _probe;
        for (var i = 0; i < probe.Length; i++) probe[i] = from[i] + (step * slope[i]);
        return probe;
    }
}
