using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What one method derives from a spec: its settings with every default filled in, and its constants.</summary>
public abstract record MethodDesign
{
    public abstract ControlMethod Method { get; }

    /// <summary>The law in words, to follow "by".</summary>
    public abstract string Title { get; }

    /// <summary>α, how fast the constraint lets a last link fall towards 0. Null where the law has none.</summary>
    public abstract double? ConstraintRate { get; }

    /// <summary>What <c>Track</c> steers.</summary>
    public abstract IReadOnlyList<NamedExpression> Outputs { get; }

    /// <summary>Adds what the law's guarantee assumes of the spec.</summary>
    internal abstract void Check(ControllerDesign design, ConditionList conditions);

    /// <summary>The law's state and step.</summary>
    internal abstract MethodProgram Build(ControllerDesign design);
}

/// <summary>A controller, and what its scenario has to know of it.</summary>
internal sealed record MethodProgram(Ir.ControllerProgram Controller, ScenarioTerms Scenario);
