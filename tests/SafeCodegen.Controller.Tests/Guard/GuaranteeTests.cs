using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Methods;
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
        for (var trial = 0; trial < 20_000; trial++)
        {
            double[] state = [.. design.Spec.States.Select(each => random.Between(each.Range.Low, each.Range.High))];

            // The state must be seen to be safe, whatever the sensors' errors.
            var corners = Enumerable.Range(0, 1 << state.Length).Select(corner =>
                state.Select((value, i) => value + ((((corner >> i) & 1) == 0 ? -1.01 : 1.01) * (design.Spec.States[i].Error?.Value ?? 0))).ToArray());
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
        var acceleration = (9.81 * Math.Sin(at["angle"])) + (((-6 * side) + at["gust"] - (at["friction"] * at["rate"])) / at["mass"]);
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
        var warning = Assert.Single(SpecCompiler.Compile(Repository.CaseText("flat-quadrotor"), new()).Diagnostics, found => found.Rule.Code == "SAFE142");
        Assert.Contains("'thrust' at derivative 2, and 'torque' only at derivative 4", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "SAFE145", false)]
    [InlineData("controller: {guard: true}", "SAFE144", true)]
    public void A_plant_that_is_faster_than_its_samples_is_said_to_be_beyond_the_guard(string controller, string code, bool isGuarded)
    {
        var result = SpecCompiler.Compile(Stiff + controller, new());
        Assert.Contains(result.Diagnostics, found => found.Rule.Code == code);
        Assert.Equal(isGuarded, result.Design!.IsGuarded);
    }

    private static CompileResult Checked(string text) => SpecCompiler.Compile(text, new() { FullEvidence = true });
}
