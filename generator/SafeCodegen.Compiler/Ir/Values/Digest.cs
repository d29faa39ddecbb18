namespace SafeCodegen.Compiler.Ir;

/// <summary>A 128-bit hash.</summary>
internal readonly record struct Digest(long Low, long High)
{
    public Digest Mix(long word)
    {
        var low = Scramble(Low ^ word);
        return new(unchecked(low + High), Scramble(unchecked(High + low)));
    }

    public Digest Mix(Digest other) => Mix(other.Low).Mix(other.High);

    public Digest Mix(string text)
    {
        var digest = this;
        foreach (var letter in text) digest = digest.Mix(letter);
        return digest;
    }

    private static long Scramble(long word)
    {
        unchecked
        {
            var bits = ((ulong)word + 0x9E3779B97F4A7C15) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
            return (long)(bits ^ (bits >> 32));
        }
    }
}
