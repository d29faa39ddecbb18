using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

/// <summary>The keys for timing, missing sensors, actuators and backups.</summary>
public class RealLoopTests
{
    internal const string Plain = """
        name: Rover
        sample_time: 0.01
        states:
          x: [-1, 1]
          v: {range: [-2, 2]}
        inputs:
          a: {range: [-10, 10]}
          b: [1, 10]
        unknowns:
          m: {range: [1, 2]}
        parameters:
          stop: {range: [0, 1]}
        dynamics:
          x: v
          v: (a + b) / m
        barriers:
          wall: {keep: x <= stop}

        """;

    internal const string WithBackup = Plain + "backup: {horizon: 1, law: {a: -m*v}}\n";

    [Fact]
    public void Left_out_they_ask_for_nothing()
    {
        var spec = Clean(Plain + "delay: 0\njitter: 0\ncontroller: {observer: false}");

        Assert.Equal(
            (true, false, null, null), (spec.Timing.IsIdeal, spec.UsesObserver, spec.Backup, spec.Controller.Guard));
        Assert.Equal([0, 1], spec.Inputs.Select(input => input.Initial));
        Assert.Equal(new(-2, 2), spec.States[1].Initial);
    }

    [Theory]
    [InlineData("states:", "delay: 0.02\nstates:", true)]
    [InlineData("states:", "jitter: 0.001\nstates:", true)]
    [InlineData("[-2, 2]", "[-2, 2], measured: false", true)]
    [InlineData("[1, 2]", "[1, 2], drift: 0.1", true)]
    [InlineData("states:", "backup: {horizon: 1}\nstates:", true)]
    [InlineData("[-10, 10]", "[-10, 10], slew: 5", false)]
    [InlineData("[-10, 10]", "[-10, 10], initial: 5", false)]
    [InlineData("[0, 1]", "[0, 1], error: 0.1", false)]
    [InlineData("[0, 1]", "[0, 1], drift: 0.1", false)]
    [InlineData("x <= stop", "x <= c, each: [{c: 1}], columns: {c: {error: 0.1}}", false)]
    [InlineData("x <= stop", "a + b <= 12", false)]
    public void Each_asks_for_the_guard(string before, string after, bool usesObserver)
    {
        var text = Plain.Edit(before, after);
        var spec = Clean(text);

        Assert.Equal((true, usesObserver), (spec.Controller.Guard?.Value, spec.UsesObserver));
        Assert.Equal("SAFE007", Assert.Single(Read(text + "controller: {guard: false}").Diagnostics).Rule.Code);
    }

    [Fact]
    public void Their_values_reach_the_model()
    {
        var spec = Clean(WithBackup
            .Edit("states:", "delay: [0.015, 0.025]\njitter: 0.002\nstates:")
            .Edit("[-2, 2]", "[-2, 2], measured: false, initial: [-0.1, 0.2]")
            .Edit("[-10, 10]", "[-10, 10], slew: 50, initial: 3")
            .Edit("[1, 2]", "[1, 2], drift: 0.3")
            .Edit("[0, 1]", "[0, 1], error: 0.04, drift: 0.5")
            .Edit("x <= stop", "x <= c, each: [{c: 1}], columns: {c: {range: [0, 1], error: 0.06, drift: 0.7}}")
            .Edit("horizon: 1", "horizon: 1.5, sample_time: 0.07"));

        Assert.Equal((new ValueRange(0.015, 0.025), 0.002), (spec.Timing.Delay, spec.Timing.Jitter));
        Assert.Equal((false, new ValueRange(-0.1, 0.2)), (spec.States[1].IsMeasured, spec.States[1].Initial));
        Assert.Equal((50, 3, 0.3), (spec.Inputs[0].Slew, spec.Inputs[0].Initial, spec.Plant.Unknowns[0].Drift));
        Assert.Equal((0.04, 0.5), (spec.Parameters[0].Error, spec.Parameters[0].Drift));
        Assert.Equal(
            (0.06, 0.7), spec.Barriers[0].Table!.Columns.Select(column => (column.Error, column.Drift)).Single());
        Assert.Equal((1.5, 7), (spec.Backup!.Horizon.Value, spec.Backup.SamplesPerUpdate));
        Assert.Equal([-6, 0], spec.Backup.Law.Select(law => law.At(("m", 2), ("v", 3))));
    }

    [Fact]
    public void Only_a_backup_allows_inputs_that_are_not_affine()
    {
        var plant = Clean(WithBackup.Edit("(a + b)", "b*sin(a)")).Plant;

        Assert.Equal((false, 0), (plant.IsAffine, plant.Drift.Count));
        Assert.True(Clean(WithBackup).Plant.IsAffine);
        Assert.Null(Read(Plain.Edit("(a + b)", "b*sin(a)")).Spec);
    }

    public static TheoryData<string, Func<double, double, bool>> Conditions => new()
    {
        { "abs(v) <= 0.5", (_, v) => Math.Abs(v) <= 0.5 },
        { "-0.5 < v < 0.2", (_, v) => v is > -0.5 and < 0.2 },
        { "x >= 0 or v <= 0 and x <= -0.5", (x, v) => x >= 0 || (v <= 0 && x <= -0.5) },
        { "((x >= 0) || v <= 0) && (x + v)*2 <= 1", (x, v) => (x >= 0 || v <= 0) && (x + v) * 2 <= 1 },
        { "(if(v > 0, v, x) + 1) >= 1.5 OR (max(x, v) <= 0)", (x, v) => (v > 0 ? v : x) >= 0.5 || Math.Max(x, v) <= 0 },
    };

    [Theory]
    [MemberData(nameof(Conditions), DisableDiscoveryEnumeration = true)]
    public void Unless_is_a_margin_with_the_sign_of_its_condition(string condition, Func<double, double, bool> holds)
    {
        var margin = Clean(WithBackup.Edit("x <= stop", $"x <= stop, unless: '{condition}'")).Barriers[0].Unless!;

        Assert.All(Points(1), at => Assert.Equal(holds(at.A, at.B), margin.At(("x", at.A), ("v", at.B)) >= 0));
    }

    public static TheoryData<string, Func<double, double, bool>> Limits => new()
    {
        { "a^2 + b^2 <= 6^2", (a, b) => (a * a) + (b * b) <= 36 },
        { "2*hypot(a - 1, b/2) <= 7", (a, b) => 2 * double.Hypot(a - 1, b / 2) <= 7 },
        { "3*a*a + b*(b - 4) <= 2*pi", (a, b) => (3 * a * a) + (b * (b - 4)) <= 2 * Math.PI },
        { "a^2 <= 9", (a, _) => a * a <= 9 },
        { "-3 <= 2*a - b <= 4", (a, b) => (2 * a) - b is >= -3 and <= 4 },
        { "abs(a) + 2*abs(b - 3) <= 5", (a, b) => Math.Abs(a) + (2 * Math.Abs(b - 3)) <= 5 },
    };

    [Theory]
    [MemberData(nameof(Limits), DisableDiscoveryEnumeration = true)]
    public void Coupled_limits_hold_the_inputs_that_were_written(string keep, Func<double, double, bool> holds)
    {
        var spec = Clean(Plain + $"  supply: {keep}");

        Assert.Equal("wall", Assert.Single(spec.Barriers).Name);
        Assert.All(Points(10), at =>
            Assert.Equal(holds(at.A, at.B), spec.CoupledLimits.All(limit => Holds(limit, at.A, at.B))));
    }

    private static bool Holds(CoupledLimit limit, params double[] inputs) => limit switch
    {
        LinearLimit line => inputs.Select((input, j) => line.Slopes[j].Value * input).Sum() <= line.Bound.Value,
        BallLimit ball =>
            inputs.Select((input, j) => ball.Weights[j].Value * Math.Pow(input - ball.Center[j].Value, 2)).Sum() <= 1,
        _ => throw new ArgumentException(limit.Name),
    };

    private static List<(double A, double B)> Points(double size)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 300)
            .Select(_ => (size * ((2 * random.NextDouble()) - 1), size * ((2 * random.NextDouble()) - 1)))];
    }
}
