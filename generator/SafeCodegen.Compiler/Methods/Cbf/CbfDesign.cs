using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <param name="Units">For each input, the change that counts as a distance of 1.</param>
/// <param name="Loops">One for each tracked output.</param>
public sealed record CbfDesign(
    double Alpha, IReadOnlyList<double> Units, Linearization Tracking, IReadOnlyList<OutputLoop> Loops) : MethodDesign
{
    public override ControlMethod Method => ControlMethod.Cbf;

    /// <summary>The rows then come from a rollout of the backup law, and there is no α.</summary>
    public bool HasBackup { get; init; }

    public override string Title => HasBackup
        ? "a quadratic program with a row for each margin along the backup law's motion"
        : "a quadratic program with a row for each control barrier function (CBF-QP)";

    public override double? ConstraintRate => HasBackup ? null : Alpha;

    public override IReadOnlyList<NamedExpression> Outputs =>
        [.. Tracking.Outputs.Select(output => new NamedExpression(output.Name, output.Value))];

    internal override void Check(ControllerDesign design, ConditionList conditions)
    {
        StartCondition.Check(design, conditions);
        ActuatorChecks.CheckPace(design, conditions);
    }

    internal override MethodProgram Build(ControllerDesign design) => new CbfProgram(design, this).Build();
}
