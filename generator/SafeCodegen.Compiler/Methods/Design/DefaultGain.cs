using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>K where the spec does not give it.</summary>
internal static class DefaultGain
{
    /// <summary>The largest |pole|·Δt that the default allows, unless the plant has faster poles of its own.</summary>
    private const double FastestPerSample = 0.3;

    public static DenseMatrix? Of(MatchedSpec spec, DenseMatrix a, DenseMatrix b, Pace pace)
    {
        var (q, r) = (spec.Controller.LqrStateWeight?.Value.ToDense(), spec.Controller.LqrInputWeight?.Value.ToDense());
        if (q is null && r is null && FromRanges(spec, a, b, pace) is { } gain) return gain;
        return MatrixEquations.Lqr(a, b, q ?? Dense.Identity(a.RowCount), r ?? Dense.Identity(b.ColumnCount));
    }

    /// <summary>
    /// LQR in units of half a range, so that the spec's own do not matter.
    /// A least rate of decay keeps a wide range from making it sluggish.
    /// </summary>
    private static DenseMatrix? FromRanges(MatchedSpec spec, DenseMatrix a, DenseMatrix b, Pace pace)
    {
        double[] states = [.. spec.States.Select(state => state.Range.Width / 2)];
        double[] inputs = [.. spec.Inputs.Select((_, j) => Available(j) ?? Sweeping(j))];
        var scaledA = a.MapIndexed((row, column, entry) => entry * states[column] / states[row]);
        var scaledB = b.MapIndexed((row, column, entry) => entry * inputs[column] / states[row]);
        var allowed = Math.Max(FastestPerSample / spec.SampleTime.Value, (1.2 * Dense.SpectralRadius(a)) + pace.Linear);

        var effort = 1.0;
        var gain = Solve(0);
        for (var attempt = 0; attempt < 8 && gain is not null && Fastest(gain) > allowed; attempt++)
        {
            effort *= 2 * Math.Pow(Fastest(gain) / allowed, 2);
            gain = Solve(0);
        }

        if (gain is null) return null;
        var brisk = Solve(Math.Min(pace.Linear, Fastest(gain)) / 2);
        return (brisk is not null && MatrixEquations.Lyapunov(scaledA + (scaledB * brisk), Dense.Identity(a.RowCount)) is not null ? brisk : gain)
            .MapIndexed((row, column, entry) => entry * inputs[row] / states[column]);

        // K acts on λ̂∘u, and the limits on u.
        double? Available(int input) =>
            spec.Inputs[input].Limits is { Width: > 0 and < double.PositiveInfinity } limits ? limits.Width / 2 * spec.Matched.Lambda[input].Guess : null;

        // For an input with no limits: the size that moves a state through half its range at the pace.
        double Sweeping(int input) => states.Select((size, i) => Math.Abs(b[i, input]) / size).Max() is > 0 and var speed ? pace.OfInput / speed : 1;

        double Fastest(DenseMatrix k) => Dense.SpectralRadius(scaledA + (scaledB * k));

        DenseMatrix? Solve(double decay) =>
            MatrixEquations.Lqr(scaledA + (decay * Dense.Identity(a.RowCount)), scaledB, Dense.Identity(a.RowCount), effort * Dense.Identity(b.ColumnCount));
    }
}
