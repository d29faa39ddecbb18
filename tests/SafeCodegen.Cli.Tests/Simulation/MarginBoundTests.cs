using System.Globalization;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>
/// A plant that no input steers runs along x = t, with samples 0.1 s apart, past margins whose least values are known in
/// closed form. The input acts on z alone, and z stays at 0.
/// </summary>
public class MarginBoundTests
{
    private static readonly Random Chance = new(13);

    private static readonly double[] Centers = [.. Enumerable.Range(0, 12).Select(_ => Math.Round(0.05 + (0.9 * Chance.NextDouble()), 7))];

    // Each is a barrier's margin less z, its least value, and when it has that.
    private static readonly (string Margin, double Least, double Time)[] Dips =
    [
        .. Centers[..3].Select((center, i) => (Say($"0.5 - exp(-((x - {center})*1e{3 + (2 * i)})^2)"), -0.5, center)),
        .. Centers[3..6].Select((center, i) => (Say($"(x - {center})^2 - 1e-{4 + (4 * i)}"), -Math.Pow(10, -4 - (4 * i)), center)),
        (Say($"(x - {Centers[6]})^2 + 1e-9"), 1e-9, Centers[6]),
        (Say($"abs(x - {Centers[7]}) - 1e-7"), -1e-7, Centers[7]),
        (Say($"if(abs(x - {Centers[8]}) < 1e-6, -1, 1)"), -1, Centers[8]),
        (Say($"2 + sign(abs(x - {Centers[9]}) - 1e-6)"), 1, Centers[9]),
        ("x - x*x + 1e-3 - 0.2*blink", 0.21 + 1e-3 - 0.4, 0.3),
    ];

    private static readonly Lazy<CompiledSpec> Spec = new(() => Scenarios.Load(Say($$"""
        name: Passing
        sample_time: 0.1
        states: {x: {range: [-1, 2], enforce: false}, z: {range: [-5, 5], enforce: false} }
        inputs: {u: [-1e-30, 1e-30]}
        parameters: {blink: {value: 0, range: [0, 2]} }
        dynamics: {x: 1, z: u}
        barriers:
        {{string.Join('\n', Dips.Select((dip, i) => Say($"  dip{i}: {dip.Margin} + z >= 0")))}}
          rows:
            keep: (x - c)^2 + z >= r^2
            columns: {c: {range: [-2000, 2000]} }
            each: [{c: 5, r: 1, v: 0}, {c: 1000, r: 1e-3, v: -1999}, {c: -3, r: 1, v: 0}]
        controller: {method: cbf, guard: false}
        scenario:
          duration: 1
          nominal: {u: 0}
          parameters:
            blink: if(abs(t - 0.3 - 2e-7) < 1e-7, 2, 0)
            rows: {c: c + v*(t - 0.0123)}
        """)));

    [Fact]
    public void Every_dip_is_found_however_narrow_and_wherever_it_falls()
    {
        var result = Spec.Value.Run();

        Assert.True(result.MarginsAreBounded);
        Assert.All(Dips.Zip(result.Approaches), pair =>
        {
            Assert.Equal(1, pair.Second.Margin / pair.First.Least, 1e-5);
            Assert.Equal(pair.First.Time, pair.Second.Time, 2e-6);
        });
    }

    [Fact]
    public void One_row_that_flies_past_is_found_among_rows_that_are_nearer_at_every_sample()
    {
        var rows = Spec.Value.Run().Approaches[Dips.Length];

        Assert.Equal(-1e-6, rows.Margin, 1e-12);
        Assert.Equal((1000 + (1999 * 0.0123)) / 2000, rows.Time, 1e-9);
    }

    [Fact]
    public void Rows_that_the_caller_sets_count_although_they_cannot_be_bounded()
    {
        var gate = Scenarios.Load(Repository.CaseText("gate").Edit("duration: 40", "duration: 0.1"));
        var controller = gate.CreateController();
        controller.Table(0).Set(0, [0.2]);

        var result = Simulator.Run(controller, gate.CreateScenario(), new() { Start = [-0.5, 0.2, 0, 0] });

        Assert.Equal((false, -0.75), (result.MarginsAreBounded, result.FirstCrossing!.Value.Margin));
    }

    private static string Say(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
