using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Tries the guard where its job is easiest. A plant that moves too far within a sample defeats it even there.
/// </summary>
internal static class EasiestStep
{
    private const int SampledStates = 60, TriedStates = 6, TriedInputs = 6;

    /// <summary>
    /// Null where a step can be proved, or no safe state was found to try. Otherwise the obstacle, as a clause.
    /// </summary>
    /// <param name="start">A further state to try.</param>
    public static string? Obstacle(GuardDesign design, IReadOnlyList<double>? start, WorkBudget budget)
    {
        var (spec, guard, sampler) =
            (design.Spec, new GuardRun(design, new ShippedArithmetic(), budget), new Sampler());
        Interval[] parameters = [.. spec.Parameters.Select(parameter => (Interval)parameter.Value)];
        var covered = Envelope.InputsOf(spec, design.Units);
        double[] rest = [.. spec.Inputs.Select(PlantScales.Rest)];
        string? obstacle = null;
        foreach (var state in DeepStates(design, start, budget).Take(TriedStates))
        {
            Interval[] measured = [.. state.Select(value => (Interval)value)];
            var drawn = Enumerable.Range(0, TriedInputs)
                .Select(_ => Attempt.First.Around(sampler.Inside(covered), design));
            var boxes = new[] { Attempt.First.Around(rest, design), Attempt.Whole.Around(rest, design) }.Concat(drawn);
            foreach (var inputs in boxes)
            {
                if (budget.IsSpent) return null;
                var rows = guard.Rows(measured, parameters, inputs);
                var failing = rows is null ? null : CommonInput.Failing(rows, inputs, design.Units);
                if (rows is not null && failing is null) return null;
                obstacle ??= failing is null
                    ? "the plant has a mode that is about as fast as the sampling, or faster, "
                        + "so its motion over a sample cannot be enclosed"
                    : "the plant, or what is unknown of it, "
                        + $"can carry '{failing.Chain.Name}' across its boundary within one sample";
            }
        }

        return obstacle;
    }

    /// <summary>Safe states, those first whose least link is the largest share of its size.</summary>
    private static IEnumerable<double[]> DeepStates(GuardDesign design, IReadOnlyList<double>? start, WorkBudget budget)
    {
        var (spec, sampler, box) = (design.Spec, new Sampler(), Domain.StateBox(design.Spec));
        var chains = design.Chains.Select(chain =>
        {
            Symbol[] symbols = [.. Traversal.Nodes(chain.Chain.Links).OfType<Symbol>()];
            return (chain, Symbols: symbols, Tape: new Tape(chain.Chain.Links, symbols), Size: design.SizeOf(chain));
        }).ToList();

        var centre = BranchAndBound.Centre(box);
        double[][] obvious = [[.. start ?? centre], centre];
        var drawn = Enumerable.Range(0, SampledStates).Select(_ => sampler.Inside(box));
        return obvious.Concat(drawn)
            .TakeWhile(_ => !budget.IsSpent)
            .Select(state => (State: state, Depth: Depth(state)))
            .Where(found => found.Depth > 0)
            .OrderByDescending(found => found.Depth)
            .Select(found => found.State);

        double Depth(double[] state) => chains.Min(entry => entry.chain.Rows.Min(row =>
        {
            budget.Spend(entry.Tape.Cost + 50);
            entry.Tape.Evaluate(Array.ConvertAll(entry.Symbols, symbol => spec.ValueAsWritten(symbol, state, row)));
            return entry.chain.Links.Select((_, i) => entry.Tape.Value(i)).Min() / entry.Size;
        }));
    }
}
