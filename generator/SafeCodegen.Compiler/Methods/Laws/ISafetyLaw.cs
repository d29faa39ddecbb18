using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What sets one method apart.</summary>
internal interface ISafetyLaw
{
    /// <summary>Below this h̄ at the measured state the law needs h̄'s gradient there. Null where it never does.</summary>
    Op? Reach { get; }

    /// <param name="barrier">At the measured state.</param>
    void Constrain(StepValues step, BarrierValue barrier);

    /// <summary>Computes what the law itself learns from the step, and returns what stores it.</summary>
    IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input);
}
