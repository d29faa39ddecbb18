using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>K where the spec does not give it: LQR in units of half a range, so that the spec's do not matter.</summary>
internal sealed class DefaultGain
{
    /// <summary>The largest |pole|·Δt that it allows, unless the plant has faster poles of its own.</summary>
    private const double FastestPerSample = 0.3;

    /// <summary>By how much the loop's fastest pole may exceed the plant's own.</summary>
    private const double PoleAllowance = 1.2;

    /// <summary>
    /// The most that an error of half a range may ask of a limited input, in half spans of its limits;
    /// or, where plain LQR already asks for more than one, as a multiple of that.
    /// </summary>
    private const double MostDemand = 2;

    private const int MostSlowings = 8;

    private readonly double[] _stateUnits;
    private readonly double[] _inputUnits;
    private readonly DenseMatrix _a;
    private readonly DenseMatrix _b;
    private readonly CancellationToken _cancellation;

    private DefaultGain(MatchedSpec spec, DenseMatrix a, DenseMatrix b, Bandwidth bandwidth, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        _stateUnits = [.. spec.States.Select(state => state.Range.Width / 2)];
        _inputUnits = [.. spec.Inputs.Select((_, j) => Available(spec, j) ?? Sweeping(b, j, bandwidth))];
        _a = a.MapIndexed((row, column, entry) => entry * _stateUnits[column] / _stateUnits[row]);
        _b = b.MapIndexed((row, column, entry) => entry * _inputUnits[column] / _stateUnits[row]);
    }

    private DenseMatrix Identity => Dense.Identity(_a.RowCount);

    public static DenseMatrix? Of(
        MatchedSpec spec, DenseMatrix a, DenseMatrix b, Bandwidth bandwidth, bool respectsLimits, CancellationToken cancellation)
    {
        var q = spec.Controller.LqrStateWeight?.Value.ToDense();
        var r = spec.Controller.LqrInputWeight?.Value.ToDense();
        if (q is null && r is null)
        {
            var ownPace = (PoleAllowance * Dense.SpectralRadius(a)) + bandwidth.Linear;
            var fastest = Math.Max(FastestPerSample / spec.SampleTime.Value, ownPace);
            bool[] isLimited = [.. spec.Inputs.Select((_, j) => respectsLimits && Available(spec, j) is not null)];
            var gain = new DefaultGain(spec, a, b, bandwidth, cancellation).Find(fastest, bandwidth, isLimited);
            if (gain is not null) return gain;
        }

        return MatrixEquations.Lqr(a, b, q ?? Dense.Identity(a.RowCount), r ?? Dense.Identity(b.ColumnCount), cancellation);
    }

    /// <summary>Half the span of an input's limits. K acts on λ̂∘u, and the limits on u.</summary>
    private static double? Available(MatchedSpec spec, int input) =>
        spec.Inputs[input].Limits is { Width: > 0 and < double.PositiveInfinity } limits
            ? limits.Width / 2 * spec.Matched.Lambda[input].Guess
            : null;

    /// <summary>The size of input that moves a state through half its range at the plant's pace.</summary>
    private double Sweeping(DenseMatrix b, int input, Bandwidth bandwidth)
    {
        var speed = _stateUnits.Select((unit, state) => Math.Abs(b[state, input]) / unit).Max();
        return speed > 0 ? bandwidth.OfInput / speed : 1;
    }

    private DenseMatrix? Find(double fastestAllowed, Bandwidth bandwidth, bool[] isLimited)
    {
        var effort = 1.0;
        var gain = Solve(effort, decay: 0);
        for (var i = 0; i < MostSlowings && gain is not null && FastestPole(gain) > fastestAllowed; i++)
        {
            var excess = FastestPole(gain) / fastestAllowed;
            effort *= 2 * (excess * excess);
            gain = Solve(effort, decay: 0);
        }

        if (gain is null) return null;

        gain = Brisker(gain, effort, Math.Min(bandwidth.Linear, FastestPole(gain)) / 2, isLimited) ?? gain;
        return gain.MapIndexed((input, state, entry) => entry * _inputUnits[input] / _stateUnits[state]);
    }

    /// <summary>
    /// A least rate of decay keeps a wide range from making the loop sluggish. It is lowered until limited inputs
    /// can afford it: an unstable plant that saturates on a small error falls.
    /// </summary>
    private DenseMatrix? Brisker(DenseMatrix plain, double effort, double decay, bool[] isLimited)
    {
        for (var i = 0; i < MostSlowings; i++, decay /= 2)
        {
            if (Solve(effort, decay) is not { } brisk || !IsAccurate(brisk)) return null;
            var demands = brisk.MapIndexed((input, state, entry) =>
                isLimited[input] ? Math.Abs(entry) / Math.Max(1, Math.Abs(plain[input, state])) : 0);
            if (demands.Enumerate().Max() <= MostDemand) return brisk;
        }

        return null;
    }

    private DenseMatrix? Solve(double effort, double decay) =>
        MatrixEquations.Lqr(_a + (decay * Identity), _b, Identity, effort * Dense.Identity(_b.ColumnCount), _cancellation);

    private double FastestPole(DenseMatrix gain) => Dense.SpectralRadius(_a + (_b * gain));

    private bool IsAccurate(DenseMatrix gain) =>
        MatrixEquations.Lyapunov(_a + (_b * gain), Identity, _cancellation) is not null;
}
