using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What the guard is designed from.</summary>
/// <param name="Chains">As a step evaluates them.</param>
/// <param name="IsUnasked">The spec gets the guard by default, and may be left without it.</param>
/// <param name="FullEvidence">Asks for the proof for all time too.</param>
internal sealed record GuardRequest(
    Spec Spec,
    IReadOnlyList<Chain> Chains,
    bool IsUnasked,
    bool FullEvidence,
    DiagnosticBag Diagnostics,
    CancellationToken Cancellation)
{
    public bool ReportsContradictions { get; init; } = !IsUnasked;
}
