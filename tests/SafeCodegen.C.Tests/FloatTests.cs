using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using Xunit.Abstractions;

namespace SafeCodegen.C.Tests;

/// <summary>Controllers in float, on plants and margins that are computed in double.</summary>
public class FloatTests(ITestOutputHelper output)
{
    // As firmware is built, with fused operations where this processor has them.
    private const string Fused = "-O2 -march=native -ffp-contract=fast";

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Each_example_stays_safe_in_its_scenario_and_a_guarded_one_in_hostile_runs(string name)
    {
        var build = CBuild.Example(name);
        var expected = Simulator.Run(build.CSharp.Controller(), build.CSharp.Scenario(), new());
        var actual = Simulator.Run(Controller(), build.CSharp.Scenario(), new());
        Assert.True(actual.IsSafe);
        Assert.Equal(0, actual.StepsWith(StepStatus.NotFinite));
        if (expected.RmsMiss is { } miss) Assert.Equal(miss, actual.RmsMiss!.Value, 0.05 * miss);
        if (!Controller().Info.IsGuarded) return;

        var runs = Effort.Of("HOSTILE_RUNS", build.Spec.UsesObserver ? 1 : 6);
        var options = new CampaignOptions { Runs = runs, Hostile = true };
        var campaign = Campaign.Run(Controller, build.CSharp.Scenario, options);
        output.WriteLine(
            $"{name}: {campaign.Runs} hostile runs, {campaign.Violations + campaign.RangeViolations} crossings, "
            + $"{campaign.UnprovedRuns} with an unproved step, least margin {campaign.MinMargin:G2}");
        Assert.True(campaign.IsSafe);
        Assert.Equal(0, campaign.AssumptionBrokenRuns);

        CDriven Controller() =>
            CDriven.Of(build.Instance(Precision.Single, Fused), build.CSharp.Controller(), inLockstep: false);
    }
}
