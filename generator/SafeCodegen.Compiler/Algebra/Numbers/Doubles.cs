namespace SafeCodegen.Compiler.Algebra;

internal static class Doubles
{
    /// <summary>.NET Standard 2.0 has no <c>double.IsFinite</c>.</summary>
    public static bool IsFinite(this double value) => Math.Abs(value) <= double.MaxValue;
}
