using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// A robot's chains. Every joint is driven, so a barrier has two links where it is of positions and the speeds are
/// states, and otherwise one.
/// </summary>
internal sealed class RobotChains(Spec spec)
{
    private RobotSpec Robot => spec.Robot!;

    /// <summary>The rate of an expression while the command is 0.</summary>
    public static Expr DriftOf(Expr value, Spec spec, BarrierTable? table)
    {
        var (rates, count) = (spec.RatesWith(table), spec.Robot!.Joints.Count);
        for (var j = count; j < spec.States.Count; j++) rates[spec.States[j - count].Symbol] = spec.States[j].Symbol;
        return new Derivation(rates).Of(value);
    }

    public static bool HoldsSpeed(Expr value, RobotSpec robot) =>
        value.Symbols(SymbolRole.State).Any(state => state.Index >= robot.Joints.Count);

    /// <summary>Stands for the least second link of an obstacle's pairs.</summary>
    public static Symbol SecondLinkOf(Obstacle obstacle) =>
        obstacle.Distance.Graph.Symbol($"least_rate_plus_alpha_{obstacle.Distance.Name}", SymbolRole.Computed,
            obstacle.Distance.Index);

    public IReadOnlyList<Chain> Build(DiagnosticBag diagnostics)
    {
        foreach (var barrier in spec.Barriers.Where(barrier => Robot.ObstacleOf(barrier) is null))
        {
            if (barrier.Margin.Symbols(SymbolRole.State).Count == 0)
            {
                diagnostics.Report(Rules.NotForRobots, barrier.Span,
                    "No joint moves this barrier, so none can keep it. Remove it.");
            }

            if (barrier.Alpha.Value.Count > 1)
                diagnostics.Report(Rules.NotForRobots, barrier.Alpha.Span, "A robot's barrier takes one 'alpha'.");
        }

        return
        [
            .. spec.Barriers.Select(barrier => Of(barrier.Name, barrier, barrier.Margin)),
            .. spec.States.Where(state => state.Enforce).SelectMany(state => new[]
            {
                Of($"{state.Name}.min", null, state.Symbol - state.Low),
                Of($"{state.Name}.max", null, state.High - state.Symbol),
            }),
        ];
    }

    private Chain Of(string name, BarrierSpec? barrier, Expr margin)
    {
        if (!Robot.HasSpeeds || HoldsSpeed(margin, Robot)) return new(name, barrier, [margin], null);
        var second = Robot.ObstacleOf(barrier) is { } obstacle
            ? SecondLinkOf(obstacle)
            : DriftOf(margin, spec, barrier?.Table) + ((barrier?.Alpha ?? spec.States[0].Alpha).Value[0] * margin);
        return new(name, barrier, [margin, second], null);
    }
}
