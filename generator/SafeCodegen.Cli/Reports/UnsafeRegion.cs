using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>Slices of the unsafe region, as the generated barriers themselves give it.</summary>
internal sealed class UnsafeRegion(ScenarioRun run)
{
    private const int FenceProbes = 400;

    // A fence further from the path than this many times its size would shrink the path to a dot.
    private const double FurthestFence = 8;

    // A fence may stand just outside the state's range, by this share of it.
    private const double BeyondRange = 0.1;

    /// <summary>The least of all margins at a sample's time, as a function of one state.</summary>
    public Func<double, double> MarginAlong(Sample moment, double[] state, int varied) =>
        MarginAlong(moment, state, varied, run.Info.Margins.Count);

    /// <summary>Widens the view of a state to hold the fence, where there is one on both sides.</summary>
    /// <param name="pathSize">The path's largest extent in the plane.</param>
    public Extent WithFence(Extent view, Sample moment, int varied, double pathSize)
    {
        var margin = MarginAlong(moment, [.. moment.State], varied, run.Info.MainMarginCount());
        var (low, high) = run.Scenario.StateRanges[varied];
        var range = new Extent(low, high).Widened(BeyondRange);
        var (below, above) =
            (FenceTowards(Math.Min(range.Low, view.Low)), FenceTowards(Math.Max(range.High, view.High)));
        var isNear = Math.Max(view.Low - below, above - view.High) <= FurthestFence * pathSize;
        return isNear ? view.With(new(below, above)) : view;

        // The outermost safe point, so that an obstacle on the way is not taken for the fence. NaN where it is open.
        double FenceTowards(double end) => margin(end) >= 0
            ? double.NaN
            : Enumerable.Range(0, FenceProbes)
                .Select(i => double.Lerp(end, moment.State[varied], (double)i / FenceProbes))
                .FirstOrDefault(value => margin(value) >= 0, moment.State[varied]);
    }

    /// <summary>
    /// A sample's state, but with what each <c>unless</c> reads as it was when that was furthest from holding. A
    /// vehicle stands still when it is nearest to a person, who would otherwise be missing from the map.
    /// </summary>
    public double[] Unexcused(Sample moment, IReadOnlyList<Sample> others)
    {
        double[] state = [.. moment.State];
        foreach (var unless in run.Design.Spec.Barriers.Select(barrier => barrier.Unless).OfType<Expr>())
        {
            if (unless.Symbols().Any(symbol => symbol.Role != SymbolRole.State)) continue;
            var furthest = others.MinBy(sample => unless.Evaluate(symbol => sample.State[symbol.Index]))!;
            foreach (var symbol in unless.Symbols()) state[symbol.Index] = furthest.State[symbol.Index];
        }

        return state;
    }

    private Func<double, double> MarginAlong(Sample moment, double[] state, int varied, int count)
    {
        var margins = new double[run.Info.Margins.Count];
        run.Scenario.Move(moment.Time, run.Controller);
        moment.Offsets.ToArray().CopyTo(((ILoopScenario)run.Scenario).Offsets);
        return value =>
        {
            state[varied] = value;

            // The controller is faster, but only the scenario knows where a parameter or a row has drifted to.
            if (moment.Offsets.Count == 0) run.Controller.MarginsAt(state, margins);
            else for (var i = 0; i < count; i++) margins[i] = LeastRow(i, moment.Time, state);
            return margins.Take(count).Aggregate(double.PositiveInfinity, Math.Min);
        };
    }

    private double LeastRow(int margin, double time, double[] state)
    {
        var (model, least) = ((IMarginModel)run.Scenario, double.PositiveInfinity);
        for (var row = 0; row < model.RowCounts[margin]; row++)
            least = Math.Min(least, model.MarginAt(margin, row, time, state));
        return least;
    }
}
