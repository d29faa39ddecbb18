using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.C.Tests;

/// <summary>C in double takes every step as the C# does.</summary>
public class AgreementTests
{
    private const string Polytope = "{inequalities: [drag + slope <= 0.8]}";

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void On_each_example(string name)
    {
        var build = CBuild.Example(name);
        Assert.True(Simulator.Run(Lockstep(build), build.CSharp.Scenario(), new()).Steps > 100);
        Walk(build);
    }

    [Theory]
    [InlineData(ControlMethod.Ebsf, true, Polytope)]
    [InlineData(ControlMethod.Ebsf, false, Specs.Ellipsoid)]
    [InlineData(ControlMethod.Ebsb, true, Specs.Ellipsoid)]
    [InlineData(ControlMethod.Acbf, false, Polytope)]
    [InlineData(ControlMethod.Racbf, true, null)]
    [InlineData(ControlMethod.Ideal, false, null)]
    public void Under_each_method_with_tables_parameters_sets_and_SMID(ControlMethod method, bool smid, string? set)
    {
        var spec = method == ControlMethod.Ebsb ? Specs.RoverWithKnownGain : Specs.Rover;
        var seen = Walk(CBuild.From(set is null ? spec : spec.WithThetaSet(set), method, smid));
        Assert.True(seen.HasFlag(StepStatus.ParameterOutOfRange | StepStatus.Saturated));
        Assert.Equal(smid, seen.HasFlag(StepStatus.IdentificationConflict));
    }

    [Theory]
    [InlineData("gate")]
    [InlineData("jump")]
    [InlineData("known")]
    [InlineData("side-wind")]
    public void With_pieces_jumps_disturbances_or_nothing_to_learn(string name) =>
        Walk(CBuild.From(Repository.CaseText(name)));

    [Theory]
    [InlineData("battery")]
    [InlineData("hotend")]
    public void With_a_smoothed_state_or_a_braking_curve(string name) => Walk(CBuild.From(Repository.CaseText(name)));

    [Fact]
    public void With_so_many_barriers_that_they_are_a_loop() =>
        Walk(CBuild.From(LargeSpecs.Barriers(40), ControlMethod.Cbf));

    /// <summary>A table's minima are taken four rows at a time, so each remainder is a case.</summary>
    [Theory]
    [InlineData(3, null)]
    [InlineData(4, ControlMethod.Cbf)]
    [InlineData(5, null)]
    [InlineData(10, ControlMethod.Ebsf)]
    [InlineData(11, ControlMethod.Cbf)]
    public void With_any_number_of_rows(int count, ControlMethod? method) => Walk(CBuild.From(LargeSpecs.Rows(count), method));

    [Fact]
    public void While_SMID_shrinks_its_sets()
    {
        var build = CBuild.From(Repository.SpecText("pillar-mass"), smid: true);
        var (controller, firstWidth) = (Lockstep(build), build.Spec.Plant.Unknowns[0].Range.Width);
        Simulator.Run(controller, build.CSharp.Scenario(), new());
        Assert.InRange(controller.ThetaHigh[0] - controller.ThetaLow[0], 0, firstWidth / 2);
    }

    internal static CDriven Lockstep(CBuild build) =>
        CDriven.Of(build.Instance(Precision.Double), build.CSharp.Controller(), inLockstep: true);

    internal static StepStatus Walk(CBuild build)
    {
        var controller = Lockstep(build);
        new RandomWalk(controller, build.Spec).Run(build.Spec.Backup is null ? 2000 : 300);
        Assert.True(controller.Seen.HasFlag(StepStatus.Modified | StepStatus.NotFinite));
        return controller.Seen;
    }
}
