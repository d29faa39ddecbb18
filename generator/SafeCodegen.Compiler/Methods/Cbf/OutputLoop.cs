using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>How <c>Track</c> closes the loop around one linearised output.</summary>
/// <param name="Bandwidth">ω: every pole of its error is at −ω.</param>
/// <param name="Authority">The typical size of what the inputs, in their units, add to its highest derivative.</param>
public sealed record OutputLoop(double Bandwidth, double Authority)
{
    /// <summary>An error of this share of half the output's range asks for all that the inputs can give.</summary>
    private const double SaturatingError = 0.25;

    /// <summary>The most of r·ω·Δt, which keeps a held input close to a continuous one.</summary>
    private const double MostPerSample = 0.2;

    /// <summary>
    /// Per second. A wide range must not make a loop of one or two integrators sluggish, and saturation does not upset
    /// it.
    /// </summary>
    private const double LeastOfShortLoop = 1;

    internal static OutputLoop For(LinearizedOutput output, Spec spec, IReadOnlyList<double> units)
    {
        var authority = PlantScales.Typical(spec, output.InputGains).Select((gain, j) => gain * units[j]).Sum();
        var range = Tape.Enclose(output.Value, new Domain(spec, null).RangeOf);
        var halfRange = range.IsBounded ? range.Width / 2 : PlantScales.Typical(spec, [output.Value])[0];
        var degree = output.RelativeDegree;
        var affordable = halfRange > 0 && authority > 0
            ? PortableMath.Pow(authority / (SaturatingError * halfRange), 1.0 / degree)
            : LeastOfShortLoop;
        var (least, most) = (degree <= 2 ? LeastOfShortLoop : 0, MostPerSample / (degree * spec.SampleTime.Value));
        var bandwidth = Math.Min(Math.Max(affordable, least), most);
        return new(Digits.Nearest(bandwidth, 2), authority > 0 ? Digits.Nearest(authority, 2) : 1);
    }
}
