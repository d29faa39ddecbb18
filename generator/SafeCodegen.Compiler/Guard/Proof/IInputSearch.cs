using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What looks for an input that can be proved. Whatever it does, a status is right: it changes what the proof rests on
/// only by calling <see cref="SampleProof.Enclose"/> and <see cref="InputCheck.Check"/>.
/// </summary>
internal interface IInputSearch : IRowObserver
{
    /// <summary>
    /// Adds the routine (state, wanted input), which checks the input to apply last. It gives whether the last tube is
    /// narrow enough for the next step to learn from.
    /// </summary>
    Procedure AddSearch(Procedure enclose, InputCheck check);
}

internal interface IRowObserver
{
    /// <summary>Is shown each near barrier just before its rows are kept, and gives that barrier's next gap.</summary>
    Op Observe(Routine code, EnclosedRow row);
}

/// <summary>What has been enclosed of one chain, at the current row of its table.</summary>
/// <param name="Margin">h over X₀.</param>
/// <param name="LeastLink">Over X₀.</param>
/// <param name="Need">The least ψ' that will do.</param>
/// <param name="Drift">a over the tube.</param>
/// <param name="MeasuredRate">ψ' under the last input. Null for a plant that is known.</param>
internal sealed record EnclosedRow(
    GuardedChain Chain, Op Margin, Op LeastLink, Op Need, Op Drift, Op? MeasuredRate, Op Gap);
