using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Api;

public class StatusTests
{
    private readonly ISafeController _pillar = Built.Example("pillar-mass").Controller();
    private readonly double[] _input = new double[2];

    public static TheoryData<ControlMethod, bool> Variants => new()
    {
        { ControlMethod.Ebsf, false }, { ControlMethod.Ebsf, true }, { ControlMethod.Ebsb, false },
        { ControlMethod.Ebsb, true }, { ControlMethod.Acbf, false }, { ControlMethod.Racbf, true },
    };

    [Fact]
    public void A_safe_wish_is_unchanged() =>
        Assert.Equal(StepStatus.Unchanged, _pillar.Track([-3, -3, 0, 0], [-3, -3], _input));

    [Fact]
    public void A_wish_into_the_pillar_is_modified() =>
        Assert.Equal(StepStatus.Modified, _pillar.Track([0.9, 2, 0, 0], [9, 2], _input));

    [Theory]
    [MemberData(nameof(Variants))]
    public void A_state_inside_the_pillar_is_flagged_and_steered_out(ControlMethod method, bool smid)
    {
        var controller = Built.Example("pillar", method, smid).Controller();
        Assert.True(controller.Filter([1.2, 2, 0, 0], [30, 0], _input).HasFlag(StepStatus.OutsideSafeSet | StepStatus.Modified));
        Assert.InRange(_input[0], -1000, 3);
    }

    [Fact]
    public void A_state_inside_the_pillar_is_flagged_even_while_it_leaves_fast()
    {
        double[] leaving = [1.1, 2, -2, 0];
        Assert.InRange(_pillar.SoftMarginAt(leaving), 0.5, 5);
        Assert.False(_pillar.IsInsideSafeSet(leaving));
        Assert.True(_pillar.Step(leaving, [0, 0], _input).HasFlag(StepStatus.OutsideSafeSet));
    }

    [Fact]
    public void Where_no_input_has_authority_the_step_is_infeasible()
    {
        var controller = Built.From("""
            name: Hole
            sample_time: 0.01
            states: {x: {range: [-3, 3], enforce: false}}
            inputs: [u]
            plant: {A: [[0]], B: [[1]]}
            barriers: {hole: {keep: x^2 >= 1}}
            controller: {method: ebsf}
            """).Controller();
        var input = new double[1];
        Assert.Equal(StepStatus.Modified | StepStatus.Infeasible | StepStatus.OutsideSafeSet, controller.Filter([0], [0.7], input));
        Assert.Equal(0.7, input[0]);
    }

    [Fact]
    public void Where_the_limits_allow_no_safe_input_the_closest_is_applied()
    {
        var (lift, input) = (Built.From(Specs.Lift.Edit("[2, 40]", "[2, 18]")).Controller(), new double[1]);
        Assert.Equal(StepStatus.Modified | StepStatus.Saturated | StepStatus.Infeasible, lift.Filter([0.71, -1.4], [3], input));
        Assert.Equal(18, input[0]);
    }

    [Fact]
    public void An_error_past_the_bound_breaks_an_assumption()
    {
        _pillar.Step([-8, -8, 0, 0], [0, 0], _input);
        Assert.Equal(StepStatus.AssumptionBroken, _pillar.Step([-8, 8, 0, 0], [0, 0], _input));
    }

    [Fact]
    public void An_error_past_the_buffers_window_breaks_an_assumption()
    {
        var controller = Built.Example("pillar").Controller();
        controller.Track([-3, -3, 0, 0], [-3, -3], _input);
        Assert.Equal(StepStatus.Unchanged, controller.Track([-3, -3.2, 0, 0], [-3, -3], _input));
        Assert.True(controller.Track([-3, -3.3, 0, 0], [-3, -3], _input).HasFlag(StepStatus.AssumptionBroken));
    }

    [Fact]
    public void The_buffer_flags_a_state_that_its_kappa_does_not_cover()
    {
        var controller = Built.From(Specs.RoverWithKnownGain, ControlMethod.Ebsb).Controller();
        Assert.False(controller.Filter([0, -5.9, 0, 0], [0, 0], _input).HasFlag(StepStatus.AssumptionBroken));
        controller.Reset();
        Assert.True(controller.Filter([0, -6.1, 0, 0], [0, 0], _input).HasFlag(StepStatus.AssumptionBroken));
    }

    [Fact]
    public void Parameters_that_are_out_of_range_or_jump_show()
    {
        var rover = Built.From(Specs.Rover).Controller();
        StepStatus Stand() => rover.Filter([-0.2, 3.5, 0, 0], [0, 0], _input) & ~StepStatus.Modified;
        Assert.Equal(StepStatus.Unchanged, Stand());
        ((dynamic)rover).SetWall(5.5);
        Assert.Equal(StepStatus.ParameterOutOfRange, Stand());
        rover.SetParameters([3.2, 0]);
        Assert.True(Stand().HasFlag(StepStatus.OutsideSafeSet));
        ((dynamic)rover).SetWallSpeed(double.NaN);
        Assert.Equal(StepStatus.NotFinite, Stand());
        rover.SetParameters([4, 0]);
        rover.Table(0).Set(1, [7, 0, 0.5, 0]);
        Assert.Equal(StepStatus.ParameterOutOfRange, Stand());
        rover.Table(0).SetEnabled(1, false);
        Assert.Equal(StepStatus.Unchanged, Stand());
    }

    [Fact]
    public void Measurements_that_no_plant_in_the_sets_explains_are_reported()
    {
        var controller = Built.Example("pillar", smid: true).Controller();
        controller.Step([-3, -3, 0, 0], [0, 0], _input);
        Assert.True(controller.Step([-3, -3, 2, 0], [0, 0], _input).HasFlag(StepStatus.IdentificationConflict));
        Assert.Equal([0, 0], controller.ThetaLow.ToArray());
    }
}
