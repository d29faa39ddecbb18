using System.Collections.Concurrent;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Robots;

/// <summary>The emitted controllers of <see cref="Crane"/>, against its geometry as that is written by hand.</summary>
public class RobotStepTests
{
    private const string Velocity = "velocity", Acceleration = "acceleration", Torque = "torque", Late = "late";
    private const double Error = 0.0002, SampleTime = 0.005;

    private static readonly ConcurrentDictionary<string, CompiledSpec> Built = new();

    [Fact]
    public void Margins_are_the_least_distances()
    {
        var (controller, random) = (Build(Velocity).CreateController(), new Random(1));
        var margins = new double[controller.Info.Margins.Count];
        for (var k = 0; k < 300; k++)
        {
            var q = Posture(random);
            controller.MarginsAt(q, margins);
            Assert.All(Crane.Margins(q).Zip(margins), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        }
    }

    [Theory]
    [InlineData(Velocity)]
    [InlineData(Acceleration)]
    [InlineData(Torque)]
    [InlineData(Late)]
    public void Hostile_commands_touch_nothing_and_every_step_is_proved(string kind)
    {
        var least = double.PositiveInfinity;
        for (var seed = 0; seed < 4; seed++)
        {
            var result = Run(kind, new()
            {
                Hostile = true,
                Seed = seed,
                Truth = kind == Torque ? [seed % 2] : null,
                OnSample = sample => least = Math.Min(least, Crane.Margins([.. sample.State]).Min()),
            });
            Assert.Equal((true, 0, 0), (result.IsSafe, result.StepsWith(StepStatus.Unproved), result.Contradictions));
        }

        Assert.InRange(least, 0, 0.06);
    }

    [Theory]
    [InlineData(Velocity)]
    [InlineData(Acceleration)]
    [InlineData(Torque)]
    [InlineData(Late)]
    public void Track_takes_a_link_to_its_set_point(string kind)
    {
        Sample? last = null;
        Run(kind, new() { Truth = kind == Torque ? [0.9] : null, OnSample = sample => last = sample });

        var tip = Crane.Spheres([.. last!.State])[1];
        Assert.All([tip.X - 0.45, tip.Y + 0.1, tip.Z - 0.4], miss => Assert.Equal(0, miss, 0.002));
        Assert.Equal(StepStatus.Unchanged, last.Status);
        Assert.All(last.Theta, payload => Assert.Equal(0.9, payload.Value, 0.02));
    }

    /// <summary>Starts at the very edge, often too fast to stop, so that only the proof stands between.</summary>
    [Theory]
    [InlineData(Velocity)]
    [InlineData(Acceleration)]
    [InlineData(Torque)]
    public void A_barrier_that_a_step_proves_holds_all_through_its_sample(string kind)
    {
        var (controller, plant, random) = (Build(kind).CreateController(), Build(kind).CreateScenario(), new Random(2));
        var (provedNear, unproved, input) = (0, 0, new double[3]);
        for (var k = 0; k < 1500; k++)
        {
            double[] speeds = kind == Velocity
                ? []
                : [1.9 * Signed(random), 1.9 * Signed(random), 0.7 * Signed(random)];
            double[] state = [.. NearAnEdge(random, kind == Velocity ? 0.001 : 0.006), .. speeds];
            double[] measured =
                [.. state.Select((value, i) => value + (i < 3 ? Math.Sign(Signed(random)) * Error : 0))];
            controller.Reset();
            var status =
                controller.Filter(measured, [.. plant.InputLimits.Select(limit => limit.High * Signed(random))], input);

            var least = LeastMargins(plant, state, input, random);
            Assert.All(least.Index(), margin => Assert.True(margin.Item >= 0 || !controller.IsProved(margin.Index)));
            if (status.HasFlag(StepStatus.Unproved)) unproved++;
            else if (least.Min() < 0.002) provedNear++;
        }

        Assert.True(provedNear > 20 && unproved > 20,
            $"{provedNear} were proved near an edge, and {unproved} unproved.");
    }

    [Fact]
    public void A_sphere_that_is_moved_onto_the_arm_loses_only_its_own_proof_until_it_is_switched_off()
    {
        var (controller, input) = (Build(Velocity).CreateController(), new double[3]);
        double[] state = [-0.6, 0, 0.1], still = [0, 0, 0];
        var tip = Crane.Spheres(state)[1];

        controller.Table(0).Set(1, [tip.X, tip.Y, tip.Z + 0.09, 0.05]);
        Assert.True(controller.Filter(state, still, input).HasFlag(StepStatus.Unproved));
        Assert.Equal((false, true, true), (controller.IsProved("balls"), controller.IsProved("floor"), input[1] < 0));

        controller.Table(0).SetEnabled(1, false);
        controller.Reset();
        Assert.Equal(StepStatus.Unchanged, controller.Filter(state, still, input));
    }

    [Theory]
    [InlineData(Velocity)]
    [InlineData(Torque)]
    public void A_step_refuses_what_is_not_finite_and_reports_a_jump(string kind)
    {
        var (controller, input) = (Build(kind).CreateController(), new double[3]);
        double[] state = [.. Build(kind).CreateScenario().Start];

        Assert.Equal(StepStatus.NotFinite, controller.Filter(state, [0, double.NaN, 0], input));
        Assert.Equal(StepStatus.NotFinite, controller.Track(state, [0, double.NaN, 0], input));
        Assert.True(controller.Filter(state, [0, 0, 0], input).IsSafe());
        state[0] += 0.05;
        Assert.True(controller.Filter(state, [0, 0, 0], input).HasFlag(StepStatus.AssumptionBroken));
    }

    private static CompiledSpec Build(string kind) =>
        Built.GetOrAdd(kind, _ => CompiledSpec.Load(Crane.Compile(kind switch
        {
            Late => Crane.Spec.Edit("robot:", "delay: [0.007, 0.008]\nrobot:"),
            Torque => Crane.Spec.Edit(Velocity, "torque\n  payload: {link: tip, mass: [0, 1]}"),
            _ => Crane.Spec.Edit(Velocity, kind),
        })));

    private static SimulationResult Run(string kind, SimulationOptions options) =>
        Simulator.Run(Build(kind).CreateController(), Build(kind).CreateScenario(), options);

    private static double Signed(Random random) => (2 * random.NextDouble()) - 1;

    private static double[] Posture(Random random) =>
        [Math.PI * Signed(random), (1.45 * Signed(random)) - 0.1, 0.2 + (0.19 * Signed(random))];

    /// <summary>
    /// A posture whose least margin is up to this, found by halving between one that is clear and one that is not.
    /// </summary>
    private static double[] NearAnEdge(Random random, double most)
    {
        var wanted = most * random.NextDouble();
        var (clear, near) = (Draw(isClear: true), Draw(isClear: false));
        for (var halving = 0; halving < 24; halving++)
        {
            double[] middle = [.. clear.Zip(near, (a, b) => (a + b) / 2)];
            (clear, near) = Crane.Margins(middle).Min() > wanted ? (middle, near) : (clear, middle);
        }

        return clear;

        double[] Draw(bool isClear) =>
            Enumerable.Range(0, 1000).Select(_ => Posture(random))
                .First(q => Crane.Margins(q).Min() > wanted == isClear);
    }

    /// <summary>Over one sample, by the midpoint rule, with a plant at a corner.</summary>
    private static double[] LeastMargins(IDetailedScenario plant, double[] state, double[] input, Random random)
    {
        const int Substeps = 16;
        double[] truth = [.. plant.Unknowns.Select(each => Signed(random) < 0 ? each.Low : each.High)];
        double[] pushes = [.. plant.Disturbances.Select(each => Signed(random) < 0 ? each.Low : each.High)];
        var least = Crane.Margins(state);
        for (var substep = 0; substep < Substeps; substep++)
        {
            state = Advance(Advance(state, 0.5), 1);
            least = [.. least.Zip(Crane.Margins(state), Math.Min)];
        }

        return least;

        double[] Advance(double[] slopeAt, double share)
        {
            var rates = new double[state.Length];
            plant.DerivativeAt(0, slopeAt, input, truth, pushes, rates);
            return [.. state.Zip(rates, (value, rate) => value + (share * SampleTime / Substeps * rate))];
        }
    }
}
