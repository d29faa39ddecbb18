using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

internal sealed partial class LinearLowering
{
    private const double ClearlyLess = 0.99;

    /// <summary>
    /// The nearest to a wish within a step of the last value. Chords suit a ramp. But once noise alone can reach the
    /// step, each chord's error widens the next one's, without end. So there the wish keeps its line, and what the
    /// value is off from that is an interval, which shrinks by a step at a time down to the noise.
    /// </summary>
    /// <param name="last">A variable of the box.</param>
    public LinearBound Slewed(LinearBound wish, LinearBound last, double step)
    {
        var chords = Min(Max(wish, Shifted(-step)), Shifted(step));

        // With wish = line + noise, the value is line + clamp(noise, last − line ± step).
        var noise = Intervals.Symmetric(wish.Error);
        var range = wish.Range + noise;
        var line = LinearBound.Combine([(1, wish with { Error = 0 })], [], 0, range);
        var lag = RangeAtKink(Difference(last, line).Cut());
        var off = Op.Call(Intrinsic.Min, Op.Call(Intrinsic.Max, noise, lag + -step), lag + step);

        // Not the chords' range: one that is narrower than the noise would take the form's place, and lose the line.
        var between = Intervals.Hull(wish.Range, last.Range);
        var follows = LinearBound.Combine([(1, line), (1, LinearBound.Plain(off))], [], 0, between);

        // The chords also keep a share of the last value's lag. On a ramp the two tie, and only the chords are exact.
        var inherited = Op.Abs(chords.SlopeOn(last.Slopes[0].Side.Symbol)) * Intervals.Radius(lag);
        var followsIsBetter = follows.Error < ClearlyLess * (chords.Error + inherited);
        return Choose(lag, followsIsBetter, follows, Op.True, chords);

        LinearBound Shifted(double by) => LinearBound.Combine([(1, last)], [by], 0, last.Range + by);
    }
}
