using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

public class GuaranteeTests
{
    private const string Stiff = """
        name: Stiff
        sample_time: 0.01
        states: {current: [-5, 5]}
        inputs: {voltage: [-12, 12]}
        unknowns: {resistance: [1, 2]}
        dynamics: {current: (voltage - resistance*current)/0.001}

        """;

    [Theory]
    [InlineData("swing")]
    [InlineData("convoy")]
    [InlineData("spindle")]
    [InlineData("carriage")]
    public void What_is_proved_for_all_time_proves_a_first_step_from_any_safe_state(string name)
    {
        var design = Checked(Repository.SpecText(name)).Design!;
        Assert.Equal(Guarantee.Always, design.Guard!.Guarantee);

        var (controller, random, input, tried) = (Built.Example(name).Controller(), new Random(1), new double[1], 0);
        double[] blur = [.. design.Spec.States.Select(each => 1.01 * (each.Error?.Value ?? 0))];
        for (var trial = 0; trial < 20_000; trial++)
        {
            double[] state = [.. design.Spec.States.Select(each => random.Between(each.Range.Low, each.Range.High))];

            // The state must be seen to be safe, whatever the sensors' errors.
            var corners = Enumerable.Range(0, 1 << state.Length).Select(corner =>
                state.Select((value, i) => value + (((corner >> i) & 1) == 0 ? -blur[i] : blur[i])).ToArray());
            controller.Reset();
            if (!corners.All(corner => controller.IsInsideSafeSet(corner))) continue;
            tried++;
            Assert.True(controller.Filter(state, random.Point(1, 100), input).IsSafe(), string.Join(", ", state));
        }

        Assert.InRange(tried, 1000, 20_000);
    }

    [Fact]
    public void A_torque_that_is_too_weak_gets_a_witness_that_holds_by_hand()
    {
        var guard = Checked(Repository.SpecText("swing").Edit("[-15, 15]", "[-6, 6]")).Design!.Guard!;
        var at = guard.Witness!.State.Concat(guard.Witness.Plant).ToDictionary();
        var side = guard.Witness.Chain.Name == "tilt.max" ? 1 : -1;
        var torque = (-6 * side) + at["gust"] - (at["friction"] * at["rate"]);
        var acceleration = (9.81 * Math.Sin(at["angle"])) + (torque / at["mass"]);
        Assert.Equal(Guarantee.EachStep, guard.Guarantee);
        Assert.Equal(0, (2 * (0.5 - (side * at["angle"]))) - (side * at["rate"]), 1e-8);
        Assert.Equal(-side * (acceleration + (2 * at["rate"])), guard.Witness.BestRate, 1e-9);
        Assert.True(guard.Witness.BestRate < 0);
    }

    [Fact]
    public void Where_only_the_enclosures_fail_there_is_neither_a_proof_nor_a_witness()
    {
        var design = Checked(Repository.SpecText("swing").Edit("sample_time: 0.01", "sample_time: 0.08")).Design!;
        Assert.Equal((Guarantee.EachStep, null), (design.Guard!.Guarantee, design.Guard.Witness));
        Assert.Equal(Verdict.Unknown, design.Conditions.Single(condition => condition.Key == "for_all_time").Verdict);
    }

    /// <summary>
    /// On the load's own path the sinh stays under 1.18. A step encloses it over a tube in which the load may rise at
    /// any speed of its range, and there it reaches 1.34.
    /// </summary>
    [Theory]
    [InlineData("2.25", false)]
    [InlineData("2.5", true)]
    public void The_proof_for_all_time_gives_a_moving_parameter_as_much_room_as_a_step_does(string limit, bool isProved)
    {
        var spec = $$"""
            name: Loaded
            sample_time: 0.1
            states: {x: [-1, 1]}
            inputs: {u: [-{{limit}}, {{limit}}]}
            disturbances: {w: [-1, 1]}
            parameters: {load: {value: 1, range: [0, 1], rate: speed}, speed: {value: 0, range: [0, 1]} }
            dynamics: {x: u + w + sinh(load - 0.1*speed)}
            controller: {method: cbf}
            """;
        AssertProvedAlike(isProved, spec, safeState: [0.9999]);
    }

    /// <summary>
    /// The divisor is never under 0.1, but over y = 1 ± 0.1 its enclosure holds 0. The link's rate is just −u.
    /// </summary>
    [Theory]
    [InlineData("0.1", false)]
    [InlineData("0.001", true)]
    public void The_proof_for_all_time_needs_every_link_to_have_an_enclosure(string error, bool isProved)
    {
        var spec = $$"""
            name: Dented
            sample_time: 0.1
            states: {x: {range: [-1, 1], enforce: false}, y: {range: [0, 2], enforce: false, error: {{error}} } }
            inputs: {u: [-2, 2]}
            dynamics: {x: u, y: 0}
            barriers: {wall: x <= 1 - 0.05/(y^2 - 2*y + 1.1)}
            controller: {method: cbf}
            """;
        AssertProvedAlike(isProved, spec, safeState: [0, 1]);
    }

    /// <summary>At v = 0 the formula's slope is 0, yet ψ' = |u| − 1, which either limit makes positive.</summary>
    [Fact]
    public void A_kink_that_the_input_can_leave_either_way_is_no_witness()
    {
        const string spec = """
            name: Kinked
            sample_time: 0.02
            states: {v: {range: [-2, 2], enforce: false}, y: {range: [-2, 2], enforce: false}}
            inputs: {u: [-9, 9]}
            dynamics: {v: u, y: -1}
            barriers: {clear: abs(v) + y >= 0}
            controller: {method: cbf}
            """;
        Assert.Null(SpecCompiler.Compile(spec, new()).Design!.Guard!.Witness);
    }

    [Fact]
    public void Inputs_that_arrive_at_different_derivatives_get_a_build_warning()
    {
        var result = SpecCompiler.Compile(Repository.CaseText("flat-quadrotor"), new());
        var warning = Assert.Single(result.Diagnostics, found => found.Rule.Code == "SAFE142");
        Assert.Contains("'thrust' at derivative 2, and 'torque' only at derivative 4", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.001", "", "SAFE145", false)]
    [InlineData("0.00001", "controller: {guard: true}", "SAFE144", true)]
    public void A_plant_that_is_too_fast_for_its_guard_is_said_to_be_so(
        string inductance, string controller, string code, bool isGuarded)
    {
        var result = SpecCompiler.Compile(Stiff.Edit("/0.001", "/" + inductance) + controller, new());
        Assert.Contains(result.Diagnostics, found => found.Rule.Code == code);
        Assert.Equal(isGuarded, result.Design!.IsGuarded);
    }

    private static void AssertProvedAlike(bool isProved, string spec, double[] safeState)
    {
        var controller = Built.From(spec).Controller();
        Assert.InRange(controller.SoftMarginAt(safeState), 0, double.MaxValue);
        Assert.Equal(isProved, !controller.Filter(safeState, [0], new double[1]).HasFlag(StepStatus.Unproved));
        Assert.Equal(isProved ? Guarantee.Always : Guarantee.EachStep, Checked(spec).Design!.Guard!.Guarantee);
    }

    private static CompileResult Checked(string text) => SpecCompiler.Compile(text, new() { FullEvidence = true });
}
