using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A backup needs no chains. What lists a spec's margins gets each of them as a chain that stops at its first link.</summary>
internal static class BareMargins
{
    /// <summary>
    /// A plant that is not affine in its inputs has no f₀ and g. For choosing outputs and scales, it counts as one that the
    /// inputs do not move.
    /// </summary>
    public static Spec WithAffineStandIn(Spec spec) => spec.Plant.IsAffine ? spec : spec with
    {
        Plant = spec.Plant with
        {
            Drift = [.. spec.States.Select(_ => spec.Graph.Zero)],
            InputMatrix = [.. spec.States.Select(_ => spec.Inputs.Select(_ => spec.Graph.Zero).ToList())],
        },
    };

    public static IReadOnlyList<Chain> Of(Spec spec, DiagnosticBag diagnostics)
    {
        var (flow, reached) = (new PlantFlow(spec), StateReach.From(spec, SymbolRole.Input));
        List<Chain> margins = [];
        foreach (var barrier in spec.Barriers)
        {
            if (reached.Any(state => barrier.MarginOrUnless.Symbols().Contains(state.Symbol))) Add(barrier.Name, barrier, barrier.MarginOrUnless);
            else diagnostics.Report(Rules.BarrierUnreachable, barrier.Span, $"No input reaches '{barrier.Name}'. It must hold a state that the inputs can move.");
        }

        foreach (var state in spec.States.Where(state => state.Enforce))
        {
            if (!reached.Contains(state))
            {
                ChainBuilder.ReportAssumed(state, diagnostics);
                continue;
            }

            Add(state.Name + ".min", null, state.Symbol - state.Low);
            Add(state.Name + ".max", null, state.High - state.Symbol);
        }

        if (margins.Count == 0 && !diagnostics.HasErrors) ChainBuilder.ReportNothingToKeep(spec.Backup!.Span, diagnostics);
        return margins;

        void Add(string name, BarrierSpec? barrier, Expr margin) => margins.Add(new(name, barrier, [margin], null)
        {
            Rate = new(flow, barrier?.Table, [margin], [], [.. spec.Inputs.Select(_ => spec.Graph.Zero)], value => value),
        });
    }
}
