using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>How the plant gets out of trouble.</summary>
/// <param name="Law">For each input, an expression of states, parameters and unknowns.</param>
/// <param name="Horizon">Seconds: more than the longest delay and one sample.</param>
/// <param name="SamplesPerUpdate">For how many samples each of the law's inputs is held.</param>
public sealed record BackupSpec(IReadOnlyList<Expr> Law, Located<double> Horizon, int SamplesPerUpdate, SourceSpan Span)
{
    /// <summary>Those inside the law as it was written.</summary>
    public IReadOnlyList<WrittenOperation> Operations { get; init; } = [];
}
