using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Slews, and limits that couple inputs.</summary>
public partial class ActuatorTests
{
    private const string Late = "delay: 0.02\n";

    [Fact]
    public void A_motor_uses_nearly_all_of_its_voltage_circle_and_no_more()
    {
        var (result, samples) = Built.From(Repository.CaseText("voltage-circle")).Simulate();
        Assert.True(result.IsSafe);
        Assert.Null(result.FirstUnsafeStep);
        Assert.InRange(samples.Max(sample => double.Hypot(sample.Input[0], sample.Input[1])), 11.8, 12);
    }

    [Theory]
    [InlineData("slewed-cart", "")]
    [InlineData("slewed-cart", Late)]
    [InlineData("shared-pump", "")]
    [InlineData("gripping-puck", "")]
    [InlineData("gripping-puck", Late)]
    public void With_the_defaults_every_hostile_step_is_proved_and_within_the_limits(string name, string more)
    {
        var built = Built.From(Repository.CaseText(name) + more);
        for (var seed = 0; seed < 2; seed++)
        {
            var result = Simulator.Run(built.Controller(), built.Scenario(), new() { Hostile = true, Seed = seed });
            Assert.Equal((true, 0, null), (result.IsSafe, result.LimitBreaches, result.FirstUnsafeStep));
        }
    }

    [Fact]
    public void A_wish_inside_a_ball_passes_and_one_outside_goes_to_its_nearest_point()
    {
        var (controller, input) = (Built.From(Repository.CaseText("voltage-circle")).Controller(), new double[2]);

        // Against this current the barrier is no constraint.
        Assert.Equal(StepStatus.Unchanged, controller.Filter([-7, -7, 0], [8.485, 8.485], input));
        controller.Reset();
        Assert.Equal(StepStatus.Modified, controller.Filter([-7, -7, 0], [9, 11], input));
        Assert.Equal(9.0 / 11, input[0] / input[1], 1e-9);
        Assert.InRange(double.Hypot(input[0], input[1]), 11.98, 12);
    }

    /// <summary>The states are anywhere, so that most steps are unproved, and some are refused.</summary>
    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData(Late, true)]
    public void No_step_breaks_a_limit_even_with_a_solver_that_answers_wrongly(string more, bool isSabotaged)
    {
        var spec = Repository.CaseText("gripping-puck") + more;
        var controller = isSabotaged
            ? Tampered.Build(spec, text => Answer().Replace(text, "(3 * $0 + 1)")).Controller
            : Built.From(spec).Controller();
        var (random, last, seen) = (new Random(1), new double[2], StepStatus.Unchanged);
        var (input, state) = (new double[2], new double[4]);
        for (var step = 0; step < 1500; step++)
        {
            if (step % 30 == 0) state = random.Point(4, 4.5);
            seen |= controller.Filter(random.Next(20) == 0 ? [double.NaN, 0, 0, 0] : state, random.Point(2, 10), input);
            Assert.InRange((input[0] * input[0]) + (input[1] * input[1]), 0, 2.25);
            Assert.All(input.Zip(last), pair => Assert.InRange(pair.First - pair.Second, -0.3 - 1e-15, 0.3 + 1e-15));
            input.CopyTo(last, 0);
        }

        Assert.True(seen.HasFlag(StepStatus.Unproved | StepStatus.NotFinite));
    }

    [Fact]
    public void The_first_step_slews_from_the_initial_input()
    {
        var input = new double[2];
        Built.From(Repository.CaseText("shared-pump")).Controller().Filter([1, 1], [1, 0.3], input);
        Assert.Equal(0.35, input[0], 1e-12);
    }

    [Fact]
    public void Alphas_that_are_too_bold_for_the_slew_get_a_warning_that_a_run_bears_out()
    {
        var built = Built.From(Repository.CaseText("slewed-cart") + "controller: {alpha: 20}");
        var condition = built.Design.Conditions.Single(each => each.Key == "slew");
        Assert.Equal(Verdict.Fails, condition.Verdict);
        Assert.Contains("'backup'", condition.Advice, StringComparison.Ordinal);
        Assert.NotEqual(0, Simulator.Run(built.Controller(), built.Scenario(), new() { Hostile = true }).StepsWith(StepStatus.Unproved));
    }

    [Theory]
    [InlineData("slewed-cart")]
    [InlineData("shared-pump")]
    public void Nothing_is_promised_for_all_time(string name)
    {
        var spec = Repository.CaseText(name).Replace("slew: 0.5, ", "", StringComparison.Ordinal);
        Assert.Equal(Guarantee.EachStep, SpecCompiler.Compile(spec, new() { FullEvidence = true }).Design!.Guard!.Guarantee);
    }

    [Theory]
    [InlineData("name:", "controller: {method: ebsf}\nname:", "know nothing of 'slew'")]
    [InlineData("name:", "backup: {horizon: 1}\nname:", "A backup cannot keep 'pump'")]
    [InlineData("q: {range: [0, 1], initial", "q: {initial", "Give 'q' one")]
    [InlineData("initial: 0.3", "initial: 0.7", "break 'pump' before the first step")]
    public void What_cannot_be_built_is_refused(string before, string after, string message)
    {
        var result = SpecCompiler.Compile(Repository.CaseText("shared-pump").Edit(before, after), new());
        Assert.Null(result.Design);
        Assert.Contains(result.Diagnostics, found => found.Message.Contains(message, StringComparison.Ordinal));
    }

    [GeneratedRegex(@"_\w+\.Answer\(\d\)")]
    private static partial Regex Answer();
}
