using System.Text.Json;

namespace SafeCodegen.Cli.Tests.Check;

public class CheckTests
{
    private const string Cart = """
        name: Cart
        sample_time: 0.01
        states: {x: {range: [-5, 5], enforce: false}, v: [-2, 2]}
        inputs: {F: [-9, 9]}
        unknowns: {m: [1, 2]}
        dynamics: {x: v, v: F/m}
        barriers: {wall: {keep: x <= 1, alpha: 1}}
        controller: {method: cbf, guard: true}
        """;

    [Theory]
    [InlineData(", alpha: 0.7", "alpha 0.7 h1")]
    [InlineData("", "(a default) h1")]
    public void A_barrier_is_shown_with_its_alpha(string alpha, string shown)
    {
        using var scratch = new Scratch();

        var run = ToolRun.Of("check", scratch.Spec(Cart.Edit(", alpha: 1", alpha)));

        Assert.Contains(shown, run.Flat, StringComparison.Ordinal);
    }

    [Fact]
    public void The_json_gives_the_proved_kappa_whatever_the_spec_claims()
    {
        var (run, expected) = (ToolRun.Of("check", Repository.SpecPath("pillar"), "--json"), Repository.Expected("pillar"));
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.True(JsonElement.DeepEquals(expected.GetProperty("relative_degrees"), run.Json.GetProperty("relative_degrees")));
        Assert.All(["error_bound", "steepest_gradient_found"], key => Assert.Equal(expected.GetProperty(key).GetDouble(), run.Number(key), 1e-7));
        Assert.All(["K", "P"], key => Assert.Equal(expected.GetProperty(key)[1][3].GetDouble(), run.Json.GetProperty(key)[1][3].GetDouble(), 1e-9));
        Assert.InRange(run.Number("kappa"), run.Number("steepest_gradient_found"), 2.4);
        Assert.Equal(1.45, run.Number("h_star"));
        Assert.Equal("note", run.Json.GetProperty("conditions").GetProperty("error_window").GetProperty("verdict").GetString());
    }

    [Fact]
    public void The_manual_names_every_key_and_condition()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/tool.md")) + File.ReadAllText(Repository.PathOf("docs/conditions.md"));
        var reports = Array.ConvertAll(["pillar", "pendulum"], name => ToolRun.Of("check", Repository.SpecPath(name), "--json").Json);
        var keys = reports.SelectMany(report => report.EnumerateObject().Concat(report.GetProperty("conditions").EnumerateObject()));
        Assert.All(keys, key => Assert.Contains($"`{key.Name}`", manual, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("pillar", "h2 = 2*vx*(x - 2) + 2*vy*(y - 2) + (x - 2)^2 + (y - 2)^2 - 1")]
    [InlineData("pillar", "poles -1.35 ± 1.15i (2 times)")]
    [InlineData("pillar", "h* 1.45, found by search and not proved")]
    [InlineData("pillar", "EBSB's window allows |e| up to 0.252, and the bound E is 2.81")]
    [InlineData("pendulum", "<torque> gain*torque - rate*friction_per_mass + 9.81*sin(angle)")]
    [InlineData("pendulum", "gain of torque 1/mass, from 0.667 to 2, guess 1")]
    [InlineData("pendulum", "Nothing needs attention. Conditions that hold holds the safe set is not empty holds")]
    public void The_report_shows(string name, string text) =>
        Assert.Contains(text, ToolRun.Of("check", Repository.SpecPath(name)).Flat, StringComparison.Ordinal);

    [Theory]
    [InlineData("guard: true", "always", "proved safe for all time")]
    [InlineData("guard: false", "simulated", "can only be simulated")]
    public void The_guarantee_comes_first(string guard, string key, string words)
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec(Cart.Edit("guard: true", guard));
        var json = ToolRun.Of("check", spec, "--json").Json;

        Assert.Contains(words, ToolRun.Of("check", spec).Out.Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal((key, JsonValueKind.Null), (json.GetProperty("guarantee").GetString(), json.GetProperty("guarantee_witness").ValueKind));
    }

    [Fact]
    public void A_witness_is_a_point_of_the_boundary_where_the_brakes_are_too_weak()
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec(Cart.Edit("[-9, 9]", "[-3, 3]"));
        var json = ToolRun.Of("check", spec, "--json").Json;
        var witness = json.GetProperty("guarantee_witness");
        var (x, v, mass) = (Value("state", "x"), Value("state", "v"), Value("plant", "m"));

        Assert.Equal(("each_step", "wall"), (json.GetProperty("guarantee").GetString(), witness.GetProperty("barrier").GetString()));
        Assert.Equal(0, 1 - x - v, 1e-6);
        Assert.True((3 / mass) - v < 0);
        Assert.Matches("Needs attention FAILS no step can be unproved .* Remedy: .* widen the input limits", ToolRun.Of("check", spec).Flat);

        double Value(string part, string name) => witness.GetProperty(part).GetProperty(name).GetDouble();
    }

    [Fact]
    public void The_json_has_every_digit_and_the_same_keys_under_every_method()
    {
        using var scratch = new Scratch();
        var json = ToolRun.Of("check", scratch.Spec(Cart.Edit("x <= 1,", "x <= 1.23456789012,")), "--json").Json;
        var paper = ToolRun.Of("check", scratch.Spec(Cart.Edit("cbf, guard: true", "ebsf")), "--json").Json;

        Assert.Equal("1.23456789012 - x", json.GetProperty("chains").GetProperty("wall").GetProperty("links")[0].GetString());
        Assert.Equal(paper.EnumerateObject().Select(key => key.Name), json.EnumerateObject().Select(key => key.Name));
    }

    [Fact]
    public void A_kappa_that_is_not_proved_is_null()
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec(Repository.SpecText("pillar-mass").Edit("  kappa: 2.5\n", "")
            .Edit("(x - px)^2 + (y - py)^2 >= radius^2", "hypot(x - px, y - py) >= radius"));
        var run = ToolRun.Of("check", spec, "--json");
        Assert.Equal((0, JsonValueKind.Null), (run.ExitCode, run.Json.GetProperty("kappa").ValueKind));
        Assert.Contains("not proved", ToolRun.Of("check", spec).Out, StringComparison.Ordinal);
    }
}
