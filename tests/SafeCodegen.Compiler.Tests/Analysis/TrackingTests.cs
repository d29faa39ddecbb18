using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Analysis.Analysed;

namespace SafeCodegen.Compiler.Tests.Analysis;

public class TrackingTests
{
    private const string Rover = """
        name: Rover
        sample_time: 0.01
        states: {x: [-3, 3], y: [-3, 3], heading: [-4, 4], speed: [-1, 1]}
        inputs: [drive, turn]
        unknowns: {mass: [1, 3]}
        disturbances: {slope: [0, 1]}
        parameters: {goal: {range: [-1, 1], rate: pace}, pace: [-1, 1]}
        let: {ahead: x - goal, twice: 2*x, heavy: mass*x}
        dynamics: {x: speed*cos(heading), y: speed*sin(heading), heading: turn, speed: drive/mass - slope}

        """;

    private const string CartPole = """
        name: CartPole
        sample_time: 0.01
        states: {x: [-3, 3], tilt: [-1, 1], v: [-4, 4], spin: [-4, 4]}
        inputs: [push]
        dynamics:
          - x' = v
          - tilt' = spin
          - 1.2*x'' + 0.1*cos(tilt)*tilt'' - 0.1*tilt'^2*sin(tilt) = push
          - cos(tilt)*x'' + 0.5*tilt'' = 8*sin(tilt)
        scenario: {duration: 10, track: {x: 1}}
        """;

    [Fact]
    public void An_outputs_derivatives_are_those_worked_out_by_hand()
    {
        var (linearization, diagnostics) = Find(Tracking("ahead: t, y: 0"));
        var ahead = linearization!.Outputs[0];
        (string, double)[] at = [("x", 1), ("heading", 0.5), ("speed", 0.8), ("mass", 2), ("goal", 0.3), ("pace", 0.1)];
        var (cos, sin) = (Math.Cos(0.5), Math.Sin(0.5));
        double[] expected = [0.7, (0.8 * cos) - 0.1, -0.5 * cos, cos / 2, -0.8 * sin];

        Assert.Equal(expected,
            ahead.Derivatives.Append(ahead.Drift).Concat(ahead.InputGains).Select(value => value.At(at)), (a, b) =>
                Math.Abs(a - b) < 1e-12);
        Assert.Empty(linearization.FreeStates);
        Assert.Matches("speed = 0[ ,]", Assert.Single(diagnostics, found => found.Rule == Rules.TrackingSingular).Message);
    }

    [Fact]
    public void With_no_track_the_outputs_are_states_that_can_be_steered_everywhere()
    {
        var (linearization, diagnostics) = Find(Rover);
        Assert.Equal(["heading", "speed"], linearization!.Outputs.Select(output => output.Name));
        Assert.Empty(diagnostics);
    }

    [Fact]
    public void Fewer_outputs_than_inputs_leave_states_to_themselves() =>
        Assert.Contains("leaves 'x', 'y', 'heading' to themselves",
            Assert.Single(Find(Tracking("speed: 1")).Diagnostics).Message);

    [Theory]
    [InlineData("x: 0, twice: 1", "'twice' independently of 'x'")]
    [InlineData("x: 0, y: 0, speed: 1", "2 inputs cannot steer 3 outputs")]
    public void What_cannot_be_tracked_shows_how_to_write_nominal(string track, string cause)
    {
        var (linearization, diagnostics) = Find(Tracking(track));
        Assert.Null(linearization);
        Assert.Contains(cause, Assert.Single(diagnostics).Message);
        Assert.Contains("'nominal: {drive: ", diagnostics[0].Message);
    }

    [Fact]
    public void A_tracked_let_must_be_measurable() => Assert.Equal(["SAFE014"], Analyse(Tracking("heavy: 0")).Codes);

    [Fact]
    public void A_singular_start_is_a_warning() =>
        Assert.Equal(Rules.TrackingDoubtful,
            Assert.Single(Find(Tracking("x: t, y: 0").Edit("speed: 0.5", "speed: 0")).Diagnostics).Rule);

    [Fact]
    public void An_upright_pole_falls_at_its_natural_rate_while_the_cart_is_held_and_a_hanging_one_does_not()
    {
        Assert.Matches(@"grows at 4(\.01)? per second", Assert.Single(Find(CartPole).Diagnostics).Message);
        Assert.Equal(Rules.FreeStates, Assert.Single(Find(CartPole.Edit("= 8*", "= -8*")).Diagnostics).Rule);
    }

    private static string Tracking(string track) =>
        Rover + $"scenario: {{duration: 1, start: {{speed: 0.5}}, track: {{{track}}}}}";

    private static (Linearization? Linearization, IReadOnlyList<Diagnostic> Diagnostics) Find(string text)
    {
        var bag = new DiagnosticBag();
        return (Linearizer.Find(SpecReading.Clean(text), bag), bag.ToList());
    }
}
