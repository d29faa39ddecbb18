using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

public class EquationTests
{
    private const string Physics = """
        dynamics:
          x: vx
          y: vy
          vx: (Fx - k*x - b*x*radial) / m
          vy: (Fy - k*y - b*y*radial) / m
        unknowns:
          k: {range: [0, 3], guess: 2}
          b: {range: [0, 2], guess: 0.5}

        """;

    [Theory]
    [InlineData("pillar-mass", "  m: {range: [0.5, 2.5], guess: 2}\n", "k_per_m b_per_m")]
    [InlineData("pillar", "  m: mass\n", "k_scaled b_scaled")]
    public void The_pillar_as_equations_gives_its_matrix_form_exactly(string name, string mass, string thetaNames)
    {
        var text = Repository.SpecText(name);
        var expected = Matched(text);
        var plant = Matched(text[..text.IndexOf("plant:", StringComparison.Ordinal)] + Physics + mass);

        Assert.Equal(expected.A.Value.Show(), plant.A.Value.Show());
        Assert.Equal(expected.B.Value.Show(), plant.B.Value.Show());
        Assert.Equal(expected.F.Show(), plant.F.Show());
        Assert.Equal(
            expected.Theta.Select(theta => (theta.Range, theta.Guess)),
            plant.Theta.Select(theta => (theta.Range, theta.Guess)));
        Assert.Equal(
            expected.Lambda.Select(gain => (gain.Name, gain.Range, gain.Guess)),
            plant.Lambda.Select(gain => (gain.Name, gain.Range, gain.Guess)));
        Assert.Equal(thetaNames.Split(' '), plant.Theta.Select(theta => theta.Name));
        Assert.All(plant.KnownTerm, term => Assert.True(term.IsZero));
    }

    [Theory]
    [InlineData("u/m - k/m*x", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ k/m | F x | d 0")]
    [InlineData("(u - k*x)/m - 9.81 - 3*v + sin(x)", "A 0, 1; 0, -3 | B 0; 1 | λ 1/m | θ k/m | F x | d 9.81 - sin(x)")]
    [InlineData("(k*x - u)/m + 1", "A 0, 1; 0, 0 | B 0; -1 | λ 1/m | θ k/m | F x | d 1")]
    [InlineData("u/m - k*x/m - 2*k*v/m", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ k/m | F x + 2*v | d 0")]
    [InlineData("u - (k + 2)*x - m*x", "A 0, 1; -2, 0 | B 0; 1 | λ 1 | θ k + m | F x | d 0")]
    [InlineData("(u - m*9.81 - k*x)/m", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ k/m | F x | d 9.81")]
    [InlineData("u/(m*(k + 1)^2) + 9.81/(k + 1)*sin(x)", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m/(k + 1)^2 | θ 9.81/(k + 1) | F -sin(x) | d 0")]
    [InlineData("u - if(v > 0, k*v, m*v)", "A 0, 1; 0, 0 | B 0; 1 | λ 1 | θ k, m | F if(v > 0, v, 0), if(v > 0, 0, v) | d 0")]
    [InlineData("(u*(1 + x^2) - k*x)/(m + m*x^2)", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ k/m | F x/(x^2 + 1) | d 0")]
    [InlineData("u/m + k*((x + 1)^2 - x^2 - 2*x - 1) + (v + 1)^2 - v^2 - 1", "A 0, 1; 0, 2 | B 0; 1 | λ 1/m | θ  | F  | d 0")]
    [InlineData("u + (k*v + m*v)/(k + m)", "A 0, 1; 0, 1 | B 0; 1 | λ 1 | θ  | F  | d 0")]
    [InlineData("u/m - (x - k)^2", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ 2*k, k^2 | F -x, 1 | d x^2")]
    [InlineData("(u - 3*k*(v/20)^2)/m", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ 3*k/m | F 0.0025*v^2 | d 0")]
    [InlineData("u/m - k*(2*x + 4*v)", "A 0, 1; 0, 0 | B 0; 1 | λ 1/m | θ k | F 2*x + 4*v | d 0")]
    [InlineData("cos(3)*(u/m - k*x)", "A 0, 1; 0, 0 | B 0; -1 | λ 0.989992/m | θ 0.989992*k | F x | d 0")]
    public void Terms_go_where_they_belong(string acceleration, string expected)
    {
        var plant = Matched(Equations.Edit("(u - k*x) / m", acceleration));
        var (theta, lambda) = (string.Join(", ", plant.Theta.Select(element => element.Definition)), plant.Lambda[0].Definition);
        Assert.Equal(
            expected,
            $"A {plant.A.Value.Show()} | B {plant.B.Value.Show()} | λ {lambda} | θ {theta} | F {plant.F.Show()} | d {plant.KnownTerm[0]}");
    }

    [Theory]
    [InlineData("k/m", 0, 6)]
    [InlineData("1/(m*(k + 1)^2)", 1 / 40.0, 2)]
    [InlineData("m/(m + k)", 1 / 7.0, 1)]
    [InlineData("k*(2 - k)*m", -7.5, 2.5)]
    [InlineData("sin(k)*m", 0, 2.5)]
    [InlineData("abs(k - m)", 0, 2.5)]
    [InlineData("sqrt(k)/m", 0, 3.4641016151377544)]
    [InlineData("if(k > 1, m, 2*m)", 0.5, 5)]
    public void A_derived_range_is_sound_and_tight(string coefficient, double low, double high)
    {
        var plant = Matched(Equations.Edit("(u - k*x) / m", $"u - ({coefficient})*x"));
        var theta = Assert.Single(plant.Theta);
        var factor = plant.F[0][0].At(("x", 1));
        double[] ends = [factor * theta.Range.Low, factor * theta.Range.High];
        Assert.InRange(ends.Min(), low - 1e-6, low);
        Assert.InRange(ends.Max(), high, high + 1e-6);
        Assert.Equal(theta.Definition.At(("k", 2), ("m", 2)), theta.Guess, 1e-14);
    }

    [Fact]
    public void Rotors_that_share_states_each_keep_one_gain_and_share_the_weight()
    {
        var plant = Matched("""
            name: Birotor
            sample_time: 0.01
            states: {vz: [-1, 1], spin: [-1, 1]}
            inputs: [left, right]
            unknowns: {wear: [0.6, 1], load: [0, 1]}
            dynamics:
              vz: (wear*left + right)/2 - 9.81 - load
              spin: sqrt(3)*(right - wear*left)
            """);

        Assert.Equal("1, 1; -3.4641, 3.4641", plant.B.Value.Show());
        Assert.Equal([new ValueRange(0.3, 0.5), new ValueRange(0.5, 0.5)], plant.Lambda.Select(gain => gain.Range));
        Assert.Equal([4.905, 4.905], plant.KnownTerm.Select(term => term.Value));
        Assert.Equal(("1; 1", "0.5*load"), (plant.F.Show(), plant.Theta[0].Definition.ToString()));
    }

    [Fact]
    public void Inputs_that_push_the_same_way_share_what_must_be_cancelled()
    {
        var plant = Matched(Equations.Edit("[u]", "[u, brake]").Edit("(u - k*x) / m", "(u - brake - k*x)/m - 10"));
        Assert.Equal("0, 0; 1, -1", plant.B.Value.Show());
        Assert.Equal([5, -5], plant.KnownTerm.Select(term => term.Value));
    }

    [Fact]
    public void One_input_may_drive_two_states_in_an_irrational_ratio()
    {
        const string push = "(u/m - k*sin(x) + 1)";
        var plant = Matched(Equations.Edit("x: v", $"x: v + (1 + sqrt(2))*{push}").Edit("(u - k*x) / m", $"sqrt(3)*{push} - 2*x"));
        Assert.Equal(("0, 1; -2, 0", "1; 0.717439", "sin(x)"), (plant.A.Value.Show(), plant.B.Value.Show(), plant.F.Show()));
        Assert.Equal(-1 - Math.Sqrt(2), plant.KnownTerm[0].Value, 1e-14);
    }
}
