namespace SafeCodegen.Simulation;

/// <summary>
/// Steele, Lea and Flood's SplitMix64. <see cref="Random"/> does not promise that a seed gives the same numbers in
/// every .NET.
/// </summary>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + Increment) + (ulong)stream);

    public ulong NextBits() => Mix(_state += Increment);

    /// <summary>In [0, 1).</summary>
    public double NextUniform() => (NextBits() >> 11) / (double)(1UL << 53);

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextUniform())) * Math.Cos(2 * Math.PI * NextUniform());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
