using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Explores the safe set: whether it has any state, how high h̄ gets, and where the input loses its grip.</summary>
internal sealed class Surveyor(MatchedSpec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation)
{
    private const long PeakWork = 60_000_000, GripWork = 250_000_000, EmptinessWork = 100_000_000, BrakingWork = 60_000_000;

    private readonly SafeSet _set = new(spec, chains);
    private readonly Domain _domain = new(spec, null);
    private GripSearch? _grip;
    private Candidate? _peak;

    /// <summary>Also settles μ, whose default depends on how deep the set is and how far a step reaches. Null where the safe set is proved empty.</summary>
    public (SafeSetSurvey Survey, double Softmin)? Run(double reach, DiagnosticBag diagnostics)
    {
        var deepest = Peak(double.PositiveInfinity, spec.Scenario is { } scenario ? [.. scenario.Start.Value] : null);
        var softmin = spec.Controller.Softmin?.Value ?? Defaults.Softmin(_set.MemberCount, deepest?.Value, mu => Peak(mu, deepest?.Point)?.Value, reach);
        if ((_peak = Peak(softmin, deepest?.Point)) is not { } peak)
        {
            if (!IsProvedEmpty(softmin)) return (new(null, null, [], WasCutShort: true), softmin);
            diagnostics.Report(Rules.SafeSetEmpty, (deepest is null ? null : spec.Controller.Softmin?.Span) ?? chains[0].SpanIn(spec), deepest is null
                ? "The safe set is empty: no state inside the ranges meets every barrier and every link of their chains. "
                    + "Check the directions of the inequalities, and the ranges."
                : Say($"The safe set is empty: softmin {softmin} takes more off h̄ than the barriers leave, which is about {deepest.Value}. ")
                    + "Raise softmin, or leave it out.");
            return null;
        }

        var search = _grip = new GripSearch(_set, softmin, peak, new(GripWork, cancellation));
        return search.Run() is { } loss
            ? (new(WitnessOf(peak), WitnessOf(loss), [.. _set.ChainsThatCount(loss.Point, softmin).Select(i => chains[i].Name)], search.WasCutShort), softmin)
            : (new(WitnessOf(peak), null, [], search.WasCutShort), softmin);
    }

    /// <summary>
    /// After <see cref="Run"/>: a state where the constraint applies, no input acts on h̄, and the plant's own motion does not meet it.
    /// The uncertainty acts through B, so it plays no part there.
    /// </summary>
    public Witness? FindStall(Tuning tuning, Matrix a)
    {
        var found = _grip?.FindWhere(Excess, tuning.Relax?.Outer ?? double.PositiveInfinity, new(GripWork / 2, cancellation));
        return found is null ? null : WitnessOf(found);

        double Excess(double[] state, double height)
        {
            double[] velocity = [.. a.Rows.Select(row => LocalSearch.Dot([.. row], state))];
            var instant = 0.01 * spec.SampleTime.Value;
            return height + ((((HeightAfter(instant) - HeightAfter(-instant)) / (2 * instant)) - tuning.Delta) / tuning.Alpha);

            double HeightAfter(double time) => _set.Evaluate(LocalSearch.Moved(state, time, velocity), tuning.Softmin);
        }
    }

    public IReadOnlyList<double> MeasureStepReach(LinearDesign linear) => StepReach.Of(spec, chains.Count, _set, linear);

    public IReadOnlyList<Braking?>? MeasureBraking(LinearDesign linear) => _peak is null || !spec.HasInputLimits ? null
        : new BrakingSearch(spec, chains, _set, linear, new(BrakingWork, cancellation)).From(_peak.Point);

    private Witness WitnessOf(Candidate found) =>
        Witness.Of(found with { Value = Digits.Nearest(found.Value, 4) }, spec.States.Select(state => state.Symbol), _domain);

    /// <summary>The highest h̄ met at a state whose links all hold, where that is positive.</summary>
    private Candidate? Peak(double softmin, double[]? hint)
    {
        var (budget, sampler) = (new WorkBudget(PeakWork, cancellation), new Sampler());
        Candidate? best = null;
        var starts = Enumerable.Range(0, 40).Select(_ => sampler.Inside(_set.Box)).Prepend(BranchAndBound.Centre(_set.Box));
        if (hint is not null) starts = starts.Prepend([.. _set.Box.Select((side, i) => side.Clamp(hint[i]))]);
        new LocalSearch(Height, _set.Box, budget).Best(starts, climbs: 3, iterations: 40);
        if (best is null) new LocalSearch(Height, _set.Box, budget).Best(starts, climbs: 40, iterations: 200);
        return best;

        double Height(double[] state)
        {
            budget.Spend(_set.Cost);
            var (height, shortfall) = (_set.Evaluate(state, softmin), 0.0);
            foreach (var link in _set.Links) shortfall += Math.Min(link, 0);
            if (shortfall == 0 && height > (best?.Value ?? 0) && !double.IsInfinity(height)) best = new([.. state], height);
            return shortfall == 0 ? height : Math.Min(height, 0) + shortfall;
        }
    }

    /// <summary>For every value of the parameters. Tables are left out, as their rows can be switched off.</summary>
    private bool IsProvedEmpty(double softmin)
    {
        var scratch = new ScratchGraph();
        var fixedChains = chains.Where(chain => chain.Barrier?.Table is null).Select(scratch.Copy).ToList();
        if (fixedChains.Count == 0) return false;
        var (graph, mu) = (fixedChains[0].LastLink.Graph, Rational.FromDouble(softmin));
        var smooth = Fold([.. fixedChains.Select(chain => chain.Member)], (a, b) =>
            Least(a, b) - (Rational.One / mu * graph.Call(Function.Ln, graph.Call(Function.Exp, -mu * graph.Call(Function.Abs, a - b)) + 1)));
        var depth = Fold([smooth, .. fixedChains.SelectMany(chain => chain.Links)], Least);

        var budget = new WorkBudget(EmptinessWork, cancellation);
        var search = new BranchAndBound(depth, _domain.RangeOf, budget);
        while (search.Bound >= 0 && search.Found.Value < 0 && search.CanImprove && !budget.IsSpent) search.Refine(budget);
        return search.Bound < 0;

        Expr Least(Expr a, Expr b) => graph.Call(Function.Min, a, b);
    }

    /// <summary>In halves, which keeps the expression shallow.</summary>
    private static Expr Fold(Expr[] items, Func<Expr, Expr, Expr> join) =>
        items.Length == 1 ? items[0] : join(Fold([.. items.Take(items.Length / 2)], join), Fold([.. items.Skip(items.Length / 2)], join));
}
