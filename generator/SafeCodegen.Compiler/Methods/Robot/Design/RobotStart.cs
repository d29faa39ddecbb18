using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Whether a first step can see the scenario's start to be safe, whatever the sensors' errors.</summary>
internal static class RobotStart
{
    public const string Key = "start";

    public static void Check(ControllerDesign design, RobotDesign law, ConditionList conditions)
    {
        if (design.Spec.Scenario is not { Start: var start }) return;
        var (finding, advice) = Faults(design, law, start.Value).FirstOrDefault();
        var condition = new Condition(Key, "the start is safe", ConditionList.HoldsIf(finding is null), Basis.Computed,
            finding ?? "Every barrier holds at the start, beyond the sensors' errors.", advice);
        conditions.Add(condition, start.Span, Rules.StartOutsideSafeSet);
    }

    private static IEnumerable<(string? Finding, string Advice)> Faults(ControllerDesign design, RobotDesign law,
        IReadOnlyList<double> start)
    {
        const string Move = "Give 'start' another posture.";
        var (spec, pairing) = (design.Spec, law.Pairing);

        // The measurement is off by up to an error, and the proof allows for one more.
        var doubts = spec.States.Select(state => 2 * (state.Error?.Value ?? 0)).ToList();
        foreach (var chain in design.Chains.Where(chain => law.Robot.ObstacleOf(chain.Barrier) is null))
        {
            var rows = chain.Barrier?.Table?.Rows.Rows ?? [[]];
            if (chain.Links.Any(link => rows.Any(row => !(At(link, row) > Doubt(link, row)))))
            {
                yield return ($"The scenario starts outside '{chain.Name}', at its edge, or too fast towards it.",
                    Move);
            }
        }

        var centers = pairing.CentersAt(start);
        foreach (var obstacle in law.Robot.Obstacles)
        {
            foreach (var pair in pairing.Watched(obstacle))
            {
                var gap = pairing.Gap(obstacle, pair, centers);
                if (gap > law.Groups[law.GroupOf(pair)].Sweep(doubts)) continue;
                var (link, other) = pairing.NamesOf(obstacle, pair);
                yield return (
                    Say($"At the start, the gap between '{link}' and '{other}' is {Digits.Nearest(gap, 2)} m."),
                    obstacle is OwnLinks
                        ? $"{Move} If the links cannot really touch, write 'self_collision: {{except: [[{other}, "
                            + $"{link}]]}}'."
                        : Move);
            }
        }

        double At(Expr value, IReadOnlyList<double> row) =>
            value.Evaluate(symbol => spec.ValueAsWritten(symbol, start, row));

        double Doubt(Expr link, IReadOnlyList<double> row) =>
            link.Symbols(SymbolRole.State)
                .Sum(state => doubts[state.Index] * Math.Abs(At(spec.Graph.Derivative(link, state), row)));
    }
}
