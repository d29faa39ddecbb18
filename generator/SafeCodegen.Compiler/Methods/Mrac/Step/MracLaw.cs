using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>What sets one of the paper's methods apart: its constraint, and any state of its own.</summary>
internal abstract class MracLaw(MracFrame frame)
{
    public virtual IEnumerable<NamedConstant> Constants => [];

    /// <summary>Below this h̄ at the measured state the law needs h̄'s gradient there. Null where it never does.</summary>
    public virtual Op? GradientCeiling => null;

    protected MracFrame Frame => frame;

    /// <summary>Imposes the law's one constraint, on the softmin of the barriers.</summary>
    public abstract void Constrain(StepValues step, SoftminConstraint softmin);

    /// <summary>Computes what the law itself learns from the step, and returns what stores it.</summary>
    public virtual IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input) => [];

    /// <summary>Its own estimates, which SMID must keep inside their sets.</summary>
    public virtual IEnumerable<Estimates> OwnEstimates(Routine code) => [];
}

/// <summary>How a step turns many barriers into constraints.</summary>
internal interface ICombination
{
    /// <inheritdoc cref="ControllerProgram.SoftMargin"/>
    Procedure SoftMargin { get; }

    /// <inheritdoc cref="ControllerProgram.SignCeiling"/>
    Op SignCeiling { get; }

    /// <summary>What needs only the state. It comes first, while no other value is held in a register.</summary>
    void Measure(Routine code, StepFlags flags);

    /// <summary>Moves the step's command to the nearest one that the law allows.</summary>
    void Constrain(StepValues step);
}
