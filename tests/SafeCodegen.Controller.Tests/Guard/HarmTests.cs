using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Runtime;
using Xunit.Abstractions;
using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>How deep runs cross where not every barrier can be held: with the guard, without it, and with no filter.</summary>
public class HarmTests(ITestOutputHelper output)
{
    private const int Substeps = 4;

    /// <summary>The guard is the worst where it crosses deeper than both of the others by this share, and this much.</summary>
    private const double Share = 0.1, Depth = 0.05;

    /// <summary>For a longer campaign, set HARD_PLANTS, and FIRST_PLANT for other seeds.</summary>
    [Fact]
    public void The_guard_is_not_the_worst()
    {
        var plants = Enumerable.Range(Effort.Of("FIRST_PLANT", 0), Effort.Of("HARD_PLANTS", RandomHardPlant.Kinds.Count))
            .Select(Compare).ToList();
        foreach (var group in plants.GroupBy(plant => RandomHardPlant.KindOf(plant.Seed))) Report(group.Key, [.. group]);
        Report("all", plants);
        Assert.Contains(plants, plant => plant.Guarded > 0);

        // A copter's chains end at its thrust, and cannot tilt it. The build warns of that, and any filter may do harm.
        var harmed = plants.Where(plant => plant.GuardIsWorst && RandomHardPlant.KindOf(plant.Seed) != "copter");
        Assert.Empty(harmed.Select(plant => plant.Seed).ToList());
    }

    private static double Run(Built built, FinePlant plant, ISafeController? controller, int seed)
    {
        var (spec, random) = (built.Design.Spec, new Random(seed));
        var (scenario, step) = (spec.Scenario!, spec.SampleTime.Value);
        var (state, input, nominal) = (plant[SymbolRole.State], plant[SymbolRole.Input], scenario.Nominal!.Select(plant.Compile).ToList());
        var (barriers, deepest) = (built.Controller().Info.Margins, 0.0);
        Array.Clear(state);
        scenario.Truth.ToArray().CopyTo(plant[SymbolRole.Unknown], 0);
        var gusts = spec.Plant.Disturbances[0].Range;
        for (var k = 0; k * step < scenario.Duration; k++)
        {
            plant[SymbolRole.Time][0] = k * step;
            if (k == 0 || random.NextDouble() < step) plant[SymbolRole.Disturbance][0] = random.Next(2) == 0 ? gusts.Low : gusts.High;
            double[] wish = [.. nominal.Select(law => Math.Clamp(law(), -1, 1))];
            double[] measured = [.. spec.States.Select((each, i) => state[i] + (random.Between(-1, 1) * (each.Error?.Value ?? 0)))];
            if (controller is null) wish.CopyTo(input, 0);
            else controller.Filter(measured, wish, input.AsSpan(0, wish.Length));
            for (var substep = 0; substep < Substeps; substep++) plant.Advance(step / Substeps);
            deepest = Math.Max(deepest, -barriers.Min(plant.Margin));
        }

        return deepest;
    }

    private Depths Compare(int seed)
    {
        var spec = RandomHardPlant.Draw(seed);
        var (guarded, unguarded) = (Built.From(spec + "guard: true}"), Built.From(spec + "guard: false}"));
        var plant = new FinePlant(guarded.Design);
        var depths = new Depths(
            seed, Run(guarded, plant, guarded.Controller(), seed), Run(guarded, plant, unguarded.Controller(), seed), Run(guarded, plant, null, seed));
        output.WriteLine(Invariant($"{seed} {RandomHardPlant.KindOf(seed)}: {depths.Guarded:F2} {depths.Unguarded:F2} {depths.Unfiltered:F2}"));
        if (depths.GuardIsWorst) output.WriteLine(spec + "}");
        return depths;
    }

    private void Report(string kind, List<Depths> plants)
    {
        output.WriteLine(Invariant($"{kind}: {plants.Count} plants, the guard is the worst on {plants.Count(plant => plant.GuardIsWorst)}"));
        Column("guard", plant => plant.Guarded);
        Column("no guard", plant => plant.Unguarded);
        Column("no filter", plant => plant.Unfiltered);

        void Column(string name, Func<Depths, double> depthOf)
        {
            var depths = plants.Select(depthOf).Order().ToList();
            output.WriteLine(Invariant(
                $"  {name}: {depths.Count(depth => depth > 0)} cross; depth: median {depths[depths.Count / 2]:F2}, mean {depths.Average():F2}, worst {depths[^1]:F2}"));
        }
    }

    private sealed record Depths(int Seed, double Guarded, double Unguarded, double Unfiltered)
    {
        public bool GuardIsWorst => Guarded > ((1 + Share) * Math.Max(Unguarded, Unfiltered)) + Depth;
    }
}
