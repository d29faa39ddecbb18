namespace SafeCodegen.Compiler.Guard;

/// <summary>The sizes between which a number that the build derives is safe to emit in single precision.</summary>
internal static class FloatRange
{
    /// <summary>A bound from here on counts as none.</summary>
    public const double Huge = 1e30;

    /// <summary>Added to a slack, so that it is not 0 and does not underflow.</summary>
    public const double Tiny = 1e-30;
}
