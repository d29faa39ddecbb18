using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

public class SectionTests
{
    private const string Theta = "    a: {range: [0, 2], guess: 1}\n    b: {range: [0, 1], guess: 0.5}\n";

    [Theory]
    [InlineData("[[1, -2], [c - 1, atan2(0, 1)]]")]
    [InlineData("[1 -2; c - 1 atan2(0, 1)]")]
    [InlineData("[1, -2; (c -1), 0;]")]
    [InlineData("[1 -2;\n      1 0]")]
    [InlineData("[1 -2\n      1 0]")]
    [InlineData("[[1 -2], [c -1, 0]]")]
    [InlineData("\n    - [1, -2]\n    - - 1\n      - 0")]
    public void A_matrix_reads_the_same_in_every_form(string matrix) =>
        Assert.Equal("1, -2; 1, 0", Clean(Matrices.Edit("[[0, 1], [0, 0]]", matrix)).Plant.Matrices!.A.Value.Show());

    [Fact]
    public void A_single_row_or_column_needs_no_inner_brackets()
    {
        var plant = Clean(Matrices.Edit("[[0], [1]]", "[0, 1]").Edit("[[x, v]]", "[x -v]")).Plant;
        Assert.Equal(("0; 1", "x, -v"), (plant.Matrices!.B.Value.Show(), plant.Matrices!.F.Show()));
    }

    [Theory]
    [InlineData("2", 2, 0, 2)]
    [InlineData("[2, 3]", 2, 0, 3)]
    [InlineData("[2; 3]", 2, 0, 3)]
    [InlineData("[2 1; 1 3]", 2, 1, 3)]
    [InlineData("[[2, 1], [1, 3]]", 2, 1, 3)]
    public void A_weight_is_a_number_a_diagonal_or_a_matrix(string weight, double first, double coupling, double second) =>
        Assert.Equal(
            [[first, coupling], [coupling, second]],
            Clean(Matrices + $"controller: {{Q: {weight}}}").Controller.LyapunovWeight!.Value.Rows);

    [Fact]
    public void Every_controller_key_arrives()
    {
        var controller = Clean(Matrices + """
            controller:
              method: RaCBF
              K: [-1, -2]
              gamma: {theta: 1, lambda: 2}
              gamma_safety: 3
              alpha: 4
              delta: 5
              softmin: 6
              kappa: 7
              window: 8
              relax: {inner: 9, outer: 10}
              sampling: plain
              smid: {noise: 11}
            """).Controller;

        Located<double>?[] numbers = [controller.GammaTheta, controller.GammaLambda, controller.GammaSafety, controller.Alpha, controller.Delta,
            controller.Softmin, controller.Kappa];
        Assert.Equal([1, 2, 3, 4, 5, 6, 7], numbers.Select(number => number!.Value));
        Assert.Equal(
            (ControlMethod.Racbf, Sampling.Plain, "8*error"),
            (controller.Method!.Value, controller.Sampling, controller.Window!.Value.ToString()));
        Assert.Equal((new Relaxation(9, 10), new SmidSettings(0.01, 11)), (controller.Relax!.Value, controller.Smid!.Value));
        Assert.Equal([[-1, -2]], controller.Gain!.Value.Rows);
    }

    [Theory]
    [InlineData("u", null)]
    [InlineData("{u: }", null)]
    [InlineData("{u: [-c, 3]}", -2.0)]
    [InlineData("[u: [-c, 3]]", -2.0)]
    [InlineData("{u: {range: [-c, 3]}}", -2.0)]
    public void Inputs_may_have_limits(string inputs, double? low) =>
        Assert.Equal(low, Assert.Single(Clean(Matrices.Edit("[u]", inputs)).Inputs).Limits?.Low);

    [Theory]
    [InlineData("-1 <= x <= 2")]
    [InlineData("2 > x > -1")]
    public void A_band_is_two_barriers(string keep) =>
        Assert.Equal(
            ["wall.min x + 1", "wall.max 2 - x"],
            Clean(Matrices.Edit("x <= 0.5", keep)).Barriers.Select(barrier => $"{barrier.Name} {barrier.Margin}"));

    [Fact]
    public void What_is_left_out_has_its_default()
    {
        var spec = Clean(Matrices.Edit(Theta, "    a: [0, 3]\n    b: {range: [0, 1], guess: 0.25}\n  lambda: {u: [1, 2]}\n")
            + "scenario: {duration: 1, truth: {a: 3}}");
        Assert.Equal([1.5, 0.25, 1.5], spec.Plant.Unknowns.Select(unknown => unknown.Guess));
        Assert.Equal([3, 0.25, 1.5], spec.Scenario!.Truth);
        Assert.Equal([0, 0], spec.Scenario.Start.Value);
        Assert.Equal(
            -1,
            spec.Plant.Derivatives[1].Evaluate(symbol => symbol.Name is "u" ? 2 : symbol.Name is "a" ? 4 : 1),
            1e-15);
    }

    [Theory]
    [InlineData("{ellipsoid: {center: [1, 2], radii: [0.5, 3]}}")]
    [InlineData("{center: {b: 2, a: 1}, shape: [[0.25, 0], [0, 9]]}")]
    public void An_ellipsoid_gives_the_ranges_and_the_guess(string set)
    {
        var plant = Clean(Matrices.Edit(Theta, $"    a:\n    b: [-9, 9]\n  theta_set: {set}\n")).Plant;
        Assert.Equal(
            [(new ValueRange(0.5, 1.5), 1), (new ValueRange(-1, 5), 2)],
            plant.Matrices!.Theta.Select(theta => (theta.Range, theta.Guess)));
        Assert.Equal([[0.25, 0], [0, 9]], Assert.IsType<EllipsoidSpec>(plant.Matrices!.ThetaSet).Shape.Rows);
    }

    [Fact]
    public void Inequalities_become_rows_and_may_touch_the_guess()
    {
        var set = Assert.IsType<PolytopeSpec>(Clean(Matrices.Edit(Theta,
            Theta + "  theta_set: {inequalities: [0.1*a + 0.4*b <= 0.3, 0 <= a - c*b <= 1]}\n")).Plant.Matrices!.ThetaSet);
        Assert.Equal([[0.1, 0.4], [-1, 2], [1, -2]], set.Normals.Rows);
        Assert.Equal([0.3, 0, 1], set.Offsets);
    }

    [Theory]
    [InlineData("a/b")]
    [InlineData("sqrt(a)")]
    [InlineData("ln(a) + b")]
    [InlineData("abs(a) + b")]
    [InlineData("sign(a) + b")]
    [InlineData("a - a")]
    public void An_inequality_that_is_not_linear_is_refused(string side)
    {
        var diagnostics = Read(Matrices.Edit(Theta, Theta + $"  theta_set: [{side} <= 9]\n")).Diagnostics;

        Assert.Equal("SAFE023", Assert.Single(diagnostics).Rule.Code);
    }

    [Theory]
    [InlineData("{}", 1 + 6 + 2, 3 + 2, 1)]
    [InlineData("{p: t^3}", 8, 12, 12)]
    [InlineData("{q: 3*t^2}", 1 + 8, 12, 12)]
    [InlineData("{p: t^3, q: 3*t*t}", 8, 12, 12)]
    public void Paths_and_rates_follow_from_each_other(string paths, double position, double speed, double acceleration)
    {
        var scenario = Clean(Matrices + $$"""
            parameters:
              r: {value: 1, range: [-99, 99]}
              p: {value: 1, range: [-99, 99], rate: q}
              q: {value: 3, range: [-99, 99], rate: r}
            scenario: {duration: 2, parameters: {{paths}}}
            """).Scenario!;
        Assert.Equal([acceleration, position, speed], scenario.Parameters.Select(path => path.At(("t", 2))));
    }

    [Theory]
    [InlineData("{}", "at + speed*t", "speed")]
    [InlineData("{wall: {at: at*cos(t)}}", "at*cos(t)", "-at*sin(t)")]
    public void A_table_moves_by_its_rates_or_its_paths(string paths, string position, string speed)
    {
        var spec = Clean(Matrices.Edit("x <= 0.5", "x <= at") + $$$"""
                each: [{at: 1, speed: 0.1}, {speed: -0.2, at: c}]
                columns: {at: {range: [0, 9], rate: speed}}
            scenario: {duration: 2, parameters: {{{paths}}}}
            """);

        var table = spec.Barriers[0].Table!;
        Assert.Equal([[1, 0.1], [2, -0.2]], table.Rows.Rows);
        Assert.Equal(
            [(new ValueRange(0, 9), true), (new ValueRange(-0.2, 0.1), false)],
            table.Columns.Select(column => (column.Range, column.RangeIsDeclared)));
        Assert.Equal([position, speed], Assert.Single(spec.Scenario!.Tables).Columns.Select(path => path.ToString()));
    }

    [Fact]
    public void Anchors_and_merges_share_settings()
    {
        var states = Clean(Matrices.Edit("[-1, 1]", "&loose {range: [-1, 1], enforce: no}").Edit("[-2, 2]", "{<<: *loose, range: [-2, 2]}")).States;
        Assert.Equal([(1, false), (2, false)], states.Select(state => (state.Range.High, state.Enforce)));
    }

    [Fact]
    public void In_a_merge_of_a_list_the_earlier_mappings_win()
    {
        var merged = Clean(Repository.CaseText("merge-list")).Barriers[2];
        Assert.Equal(("1 - x", 2), (merged.Margin.ToString(), merged.Alpha.Value[0].Value));
    }

    [Theory]
    [InlineData("[0, inf]", 0, double.PositiveInfinity)]
    [InlineData("[-.inf, c]", double.NegativeInfinity, 2)]
    [InlineData("{range: [1, ∞]}", 1, double.PositiveInfinity)]
    public void An_input_may_have_one_limit(string limits, double low, double high) =>
        Assert.Equal(new ValueRange(low, high), Clean(Matrices.Edit("[u]", $"{{u: {limits}}}")).Inputs[0].Limits);

    [Fact]
    public void Two_infinite_limits_are_none() => Assert.Null(Clean(Matrices.Edit("[u]", "{u: [-Inf, +Inf]}")).Inputs[0].Limits);

    [Theory]
    [InlineData("name: \"A #1\"", "'A #1'")]
    [InlineData("name: &n 'it''s #1' # note", "'it's #1'")]
    [InlineData("name: it's #1", "'it's'")]
    public void A_hash_inside_quotes_is_no_comment(string line, string read) =>
        Assert.StartsWith(
            read + " is not a valid name",
            Assert.Single(Read(Matrices.Edit("name: Cart", line)).Diagnostics).Message);

    [Theory]
    [InlineData("[x' = v, m*v' = u - k*atan2(x', 2)] # it's [flow")]
    [InlineData("\n  - x′ = v # typeset\n  - \"m*x″ == u - k*atan2(v, 2)\"")]
    [InlineData("{x': v, v: (u - k*atan2(v, 2))/m}")]
    [InlineData("[v = x’, force = u - k*atan2(v, 2)]\nlet: {force: m*v'}")]
    public void Primes_read_as_they_are_typed(string dynamics)
    {
        var plant = Clean(Equations.Edit("\n  x: v\n  v: (u - k*x) / m", " " + dynamics)).Plant;
        Assert.Equal(["v", "(u - k*atan2(v, 2))/m"], plant.Derivatives.Select(derivative => derivative.ToString()));
    }

    [Fact]
    public void The_keys_of_the_guard_are_read()
    {
        var spec = Clean(Equations.Edit("(u -", "(u + w + z -").Edit("[-2, 2]", "{range: [-2, 2], error: 0.1, alpha: 1}") + """
            disturbances: {w: [-1, 1], z: {range: [0, 2]}}
            controller: {method: CBF, guard: off, combine: separate}
            scenario: {duration: 1, nominal: {u: t - x}, disturbances: {z: 1 + sin(t)}}
            """);

        Assert.Equal([(null, false), (0.1, true)], spec.States.Select(state => (state.Error?.Value, state.AlphaIsGiven)));
        Assert.Equal([new(-1, 1), new ValueRange(0, 2)], spec.Plant.Disturbances.Select(disturbance => disturbance.Range));
        var controller = spec.Controller;
        Assert.Equal(
            (ControlMethod.Cbf, false, Model.Combination.Separate),
            (controller.Method!.Value, controller.Guard!.Value, controller.Combine!.Value));
        Assert.Equal(2, spec.Scenario!.Nominal![0].At(("t", 3), ("x", 1)));
        Assert.Equal([null, "sin(t) + 1"], spec.Scenario.Disturbances.Select(path => path?.ToString()));
    }

    [Fact]
    public void Reading_stops_when_it_is_cancelled() =>
        Assert.Throws<OperationCanceledException>(() => SpecReader.Read(Matrices, new(), new CancellationToken(canceled: true)));
}
