using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>A guard of chains, as a method's step sees it. It takes the method's input, and gives the nearest one that it can prove safe.</summary>
internal interface IGuard
{
    Readout Contradictions { get; }

    /// <summary>The array behind a chain's stand-offs. A table's rows in lanes need a view of it.</summary>
    Variable GapsOf(Chain chain);

    /// <summary>How far above 0 a method should keep a last link. For a table it is the current row's.</summary>
    Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps = null);

    /// <summary>Adds the test of a start. Call it once.</summary>
    GuardMembers AddMembers();

    /// <summary>Guards an input that is finite and within its limits, and gives the one to apply.</summary>
    /// <param name="solver">A row solver in the inputs' units, with room for a row of every barrier. Null for one of its own.</param>
    /// <param name="overruled">The method's own flags that a proof shows to be false alarms.</param>
    Op[] Apply(Routine code, StepFlags flags, IReadOnlyList<Op> wanted, MethodModel model, RowSolverCalls? solver, StatusFlags overruled);

    /// <summary>For a step that was refused: nothing is known of the sample that follows it. Call it after <see cref="Apply"/>.</summary>
    void Skip(Routine code);
}
