using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Everything that is derived from a spec at build time.</summary>
/// <param name="Spec">With the default alphas of its chains filled in.</param>
/// <param name="Chains">The spec's barriers in order, then x.min and x.max for each enforced range.</param>
/// <param name="Law">What the chosen method derived.</param>
public sealed record ControllerDesign(Spec Spec, IReadOnlyList<Chain> Chains, MethodChoice Choice, MethodDesign Law)
{
    /// <summary>Null where the controller has no guard.</summary>
    public GuardReport? Guard { get; init; }

    public bool IsGuarded => Guard is not null;

    /// <summary>The chains as a step evaluates them: with many written barriers of one form as one fixed table.</summary>
    public IReadOnlyList<Chain> StepChains { get; init; } = Chains;

    /// <summary>
    /// By state, the share of the way to each measurement that the method's smoothed state goes in a step. Null where
    /// the method takes the measurements as they are.
    /// </summary>
    public IReadOnlyList<double>? Smoothing { get; init; }

    /// <summary>Null without a guard, and without full evidence.</summary>
    public Room? Room { get; init; }

    /// <summary>The method's assumptions, then the rules of thumb.</summary>
    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    /// <summary>Lets another method's design of the same spec start from this one's work.</summary>
    internal SharedWork? SharedWork { get; init; }
}
