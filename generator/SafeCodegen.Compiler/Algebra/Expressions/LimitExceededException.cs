namespace SafeCodegen.Compiler.Algebra;

/// <summary>The algebra passed a stated limit. The stage that catches this knows the place in the spec to blame.</summary>
public sealed class LimitExceededException(string limit) : Exception(limit);
