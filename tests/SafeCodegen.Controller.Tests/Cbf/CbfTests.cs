using System.Globalization;
using SafeCodegen.Compiler;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Cbf;

public class CbfTests
{
    private static string TrackingArm(string paths)
    {
        var text = Repository.SpecText("arm");
        return text[..text.IndexOf("  nominal:", StringComparison.Ordinal)] + $"  track: {paths}\n";
    }

    [Fact]
    public void The_plain_quadratic_program_gives_the_inputs_of_a_separate_implementation()
    {
        var (controller, input) = (Built.Example("course").Controller(), new double[2]);
        var rows = File.ReadLines(Repository.PathOf("tests/expected/course.replay.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToList();
        Assert.Equal(1000, rows.Count);
        foreach (var row in rows)
        {
            controller.Filter(row.AsSpan(0, 4), row.AsSpan(4, 2), input);
            Numbers.AssertClose(row[6..], input, 1e-12);
        }
    }

    [Fact]
    public void Any_state_and_nominal_input_get_the_answer_of_the_rows_written_out()
    {
        var built = Built.Example("course");
        var (controller, random, input, seen) = (built.Controller(), new Random(1), new double[2], StepStatus.Unchanged);
        var solver = new RowSolver([3, 3], 20);
        for (var trial = 0; trial < 5000; trial++)
        {
            double[] state = [random.Between(0, 12), random.Between(0, 12), .. random.Point(2, 1.6)];
            var nominal = random.Point(2, Math.Pow(10, random.Between(0, 7)));
            solver.Clear();
            for (var j = 0; j < 2; j++)
            {
                var (place, speed) = (state[j], state[2 + j]);
                solver.SetInput(j, nominal[j], -3, 3);
                var (first, second) = j == 0 ? (1, 0) : (0, 1);
                Add(place + speed, speed, first, second);
                Add(12 - place - speed, -speed, -first, -second);
                Add(speed + 1.5, 0, first, second);
                Add(1.5 - speed, 0, -first, -second);
            }

            foreach (var post in built.Design.Spec.Barriers[0].Table!.Rows.Rows)
            {
                var (dx, dy) = (state[0] - post[0], state[1] - post[1]);
                var rate = 2 * ((dx * state[2]) + (dy * state[3]));
                var link = rate + (dx * dx) + (dy * dy) - (post[2] * post[2]);
                Add(link, rate + (2 * ((state[2] * state[2]) + (state[3] * state[3]))), 2 * dx, 2 * dy);
            }

            var (isFeasible, status) = (solver.Solve(), controller.Filter(state, nominal, input));
            if (!isFeasible) solver.Compromise();
            seen |= status;
            Assert.Equal(isFeasible, !status.HasFlag(StepStatus.Infeasible));
            Numbers.AssertClose([solver.Answer(0), solver.Answer(1)], input, 1e-7);
        }

        Assert.True(seen.HasFlag(StepStatus.Infeasible | StepStatus.Saturated | StepStatus.OutsideSafeSet));

        void Add(double link, double drift, params double[] slopes)
        {
            solver.AddRow((-5 * link) - drift);
            solver.SetComfort(-5 * Math.Min(link, 0));
            for (var j = 0; j < 2; j++) solver.SetSlope(j, slopes[j], slopes[j], 0);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("controller: {guard: false}\n")]
    public void The_rover_passes_its_posts_and_arrives(string controller)
    {
        var (result, samples) = Built.From(Repository.SpecText("rover") + controller).Simulate();
        Assert.True(result.IsSafe);
        Assert.Equal(12, samples[^1].State[0], 0.2);
    }

    [Fact]
    public void A_braking_curve_lets_the_carriage_run_at_full_speed_until_it_must_slow()
    {
        var (result, samples) = Built.Example("carriage").Simulate();
        Assert.True(result.IsSafe);
        Assert.InRange(samples.First(sample => sample.State[0] > 7.9).Time, 3, 3.6);
    }

    [Fact]
    public void The_arm_follows_a_joint_path_and_learns_its_payload_under_its_own_name()
    {
        var built = Built.From(TrackingArm("{q1: 1.4 + 0.2*sin(2*t) - 0.2*cos(t), q2: 1.2 + 0.4*sin(1.5*t)}"));
        var (result, samples) = built.Simulate();
        var misses = samples.Where(sample => sample.Time >= 1)
            .Select(sample => sample.Path.Select((path, i) => Math.Pow(path - sample.State[i], 2)).Sum());
        Assert.True(result.IsSafe);
        Assert.InRange(Math.Sqrt(misses.Average()), 0, 0.01);
        Assert.Equal(["payload", "friction"], built.Controller().Info.Theta);
        Assert.Equal(1.8, samples[^1].Theta[0].Value, 0.05 * 1.8);
    }

    [Fact]
    public void The_arm_s_tip_follows_a_path()
    {
        var spec = TrackingArm("{tip_x: -0.11 + 0.1*sin(t), tip_y: 0.73}\ncontroller: {outputs: [tip_x, tip_y]}")
            .Edit("let:\n", "let:\n  tip_x: l1*cos(q1) + l2*cos(q1 + q2)\n  tip_y: l1*sin(q1) + l2*sin(q1 + q2)\n");
        var (result, samples) = Built.From(spec).Simulate();
        var (q1, q2) = (samples[^1].State[0], samples[^1].State[1]);
        Assert.True(result.IsSafe);
        Assert.Equal(-0.11 + (0.1 * Math.Sin(samples[^1].Time)), (0.5 * Math.Cos(q1)) + (0.4 * Math.Cos(q1 + q2)), 0.002);
        Assert.Equal(0.73, (0.5 * Math.Sin(q1)) + (0.4 * Math.Sin(q1 + q2)), 0.002);
    }

    [Fact]
    public void Textbook_cruise_control_keeps_its_headway_and_does_not_overshoot()
    {
        var (result, samples) = Built.From(Repository.CaseText("follow")).Simulate();
        Assert.True(result.IsSafe);
        Assert.InRange(samples.Max(sample => sample.State[0]), 23.5, 24.1);
        Assert.Equal(14, samples[^1].State[0], 0.2);
    }

    [Fact]
    public void An_unmatched_wind_is_learned_and_cancelled()
    {
        var (result, samples) = Built.From(Repository.CaseText("side-wind")).Simulate();
        Assert.True(result.IsSafe);
        Assert.Equal(0.8, samples[^1].Theta[0].Value, 1e-3);
        Assert.Equal(0, samples[^1].State[0], 1e-3);
    }

    [Fact]
    public void Estimates_can_be_restored_and_one_outside_its_range_is_refused()
    {
        var controller = Built.Example("rover").Controller();
        controller.Reset([17, 2.5, 0.8], [1, 1]);
        Assert.Equal([17, 2.5, 0.8], controller.ThetaEstimate.ToArray());
        Assert.Throws<ArgumentOutOfRangeException>(() => controller.Reset([25, 2.5, 0.8], [1, 1]));
        controller.Reset();
        Assert.Equal([12, 1, 1], controller.ThetaEstimate.ToArray());
    }

    [Theory]
    [InlineData(double.NaN, 0)]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(1e200, -1e200)]
    public void A_step_that_is_not_finite_repeats_the_last_input_and_learns_nothing(double place, double drive)
    {
        var (controller, input) = (Built.Example("rover").Controller(), new double[2]);
        controller.Filter([0, 0, 0, 0.5], [3, 0.1], input);
        Assert.Equal(StepStatus.NotFinite, controller.Filter([place, 0, 0, 0.6], [drive, 0], input));
        Assert.Equal([3, 0.1], input);
        Assert.True(controller.Filter([0.02, 0, 0, 0.7], [3, 0.1], input).IsSafe());
        Assert.Equal([12, 1, 1], controller.ThetaEstimate.ToArray());
    }

    [Fact]
    public void A_setting_of_the_paper_s_methods_is_said_to_be_unused()
    {
        var spec = Repository.SpecText("swing").Edit("{method: cbf}", "{method: cbf, gamma: 5}");
        var found = Assert.Single(SpecCompiler.Compile(spec, new()).Diagnostics);
        Assert.Equal(("SAFE140", "Method cbf does not use 'gamma'. Remove it."), (found.Rule.Code, found.Message));
        Assert.Contains(
            Built.Example("pillar", Compiler.Model.ControlMethod.Cbf).Result.Diagnostics, forced => forced.Message == found.Message);
    }
}
