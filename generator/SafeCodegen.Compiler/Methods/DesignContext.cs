using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What a method designs from.</summary>
/// <param name="Spec">A <see cref="MatchedSpec"/> for the paper's methods.</param>
/// <param name="Chains">Without those that have an error.</param>
/// <param name="FullEvidence">Asks for all that a report shows, even what the law does not need.</param>
internal sealed record DesignContext(
    Spec Spec,
    IReadOnlyList<Chain> Chains,
    MethodChoice Choice,
    bool FullEvidence,
    SharedWork SharedWork,
    DiagnosticBag Diagnostics,
    CancellationToken Cancellation)
{
    /// <summary>For work that any method would do alike on these chains.</summary>
    public T Once<T>(Func<DiagnosticBag, T> work) => SharedWork.Once(Choice.ChainStyle, Diagnostics, work);
}
