namespace SafeCodegen.Compiler.Algebra;

/// <summary>Points for searches, the same in every build and on every host.</summary>
internal sealed class Sampler
{
    private ulong _state = 1;

    /// <summary>Uniform in [0, 1), from Knuth's 64-bit linear congruential generator.</summary>
    public double Next()
    {
        _state = unchecked((_state * 6364136223846793005) + 1442695040888963407);
        return (_state >> 11) / (double)(1UL << 53);
    }

    public double[] Inside(Interval[] box) => Array.ConvertAll(box, side => side.At(Next()));

    /// <summary>Each coordinate is at an end of its range one time in three, since that is where extremes often are.</summary>
    public double[] InsideOrOnFaces(Interval[] box) => Array.ConvertAll(box, side => side.At((1.5 * Next()) - 0.25));
}
