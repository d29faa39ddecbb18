using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Tests.Algebra;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class KappaTests
{
    private const string Moving = """
        parameters:
          cx: {value: 2, range: [-3, 3], rate: ux}
          ux: {value: 0, range: [-1, 1]}
          size: {value: 1, range: [0.5, 2]}
        """;

    [Fact]
    public void No_random_barrier_is_steeper_than_its_bound()
    {
        var random = new Random(1);
        var bounded = Enumerable.Range(0, 120).Count(i =>
        {
            var keep = $"x + 0.3*({RandomFormula.Of(random, 3, "x", "v")}) <= 9";
            return IsBoundedAndSound(Cart(keep, i % 2 == 0 ? "" : "    normalize: none\n"), random);
        });
        Assert.InRange(bounded, 60, 120);
    }

    [Fact]
    public void No_random_quadratic_with_parameters_is_steeper_than_its_bound()
    {
        var random = new Random(2);
        string Line(params string[] names) => string.Join(" + ", names
            .Where(_ => random.Next(3) > 0)
            .Append("x")
            .Select(name => $"{RandomFormula.Number(random)}*{name}"));
        for (var i = 0; i < 40; i++)
        {
            string[] names = i % 2 == 0 ? ["y", "cx", "size", "1"] : ["y", "vx", "vy", "cx", "1"];
            var keep = $"({Line(names)})^2 {(i % 3 == 0 ? '-' : '+')} ({Line(names)})^2 + {Line(names)} >= 1";
            Assert.True(IsBoundedAndSound(Plane(keep, Moving), random));
        }
    }

    [Theory]
    [InlineData("(x - cx)^2 + (y - 2)^2 >= size^2", 1.02)]
    [InlineData("(x - cx)^4 >= size", 1.05)]
    [InlineData("y <= 3 + sin(x - cx)", 1.05)]
    [InlineData("x^2 + y^2 <= 16", 1.02)]
    [InlineData("hypot(vx, vy) <= 3\n    normalize: none", 1.001)]
    [InlineData("min(3 - vx, 4 - 2*vy) >= 0\n    normalize: none", 1.001)]
    [InlineData("vx + 2*atan(tan(x/8)) <= 9\n    normalize: none", 1.001)]
    [InlineData("x + vx*abs(vx)/4 <= 5\n    normalize: none", 1.02)]
    public void Usual_barriers_get_a_tight_bound(string keep, double ratio)
    {
        var proof = Prove(Plane(keep, Moving)).Proof;
        Assert.InRange(proof.Bound!.Value, proof.Steepest.Value, ratio * proof.Steepest.Value);
        Assert.True(IsBoundedAndSound(Plane(keep, Moving), new(3)));
    }

    [Fact]
    public void A_spike_1e_4_wide_is_found()
    {
        var proof = Prove(Plane("vx + 0.01*exp(-((x - 1.2345)/1e-4)^2) <= 3\n    normalize: none")).Proof;
        var steepest = Math.Sqrt(1 + (100 * 100 * 2 / Math.E));
        Assert.InRange(proof.Bound!.Value, steepest, 1.05 * steepest);
        Assert.Equal(1.2345, proof.Steepest.At.Single(pair => pair.Key == "x").Value, 1e-3);
    }

    [Theory]
    [InlineData("vx + sign(x) <= 3")]
    [InlineData("vx + sign(x)*sign(2*x + x^3)*sign(3*x) <= 3")]
    [InlineData("vx + if(x > 1, 0.001, 0) <= 3")]
    [InlineData("vx + if(x == 1, 1, 0) <= 3")]
    [InlineData("vx + atan2(y, x - 11) <= 9")]
    [InlineData("vx + atan(1/(x - 0.3)) <= 9")]
    [InlineData("vx + 2*atan(tan(x/2)) <= 9")]
    [InlineData("vx + atan(tan(x)) + atan(tan(x))^2 <= 9")]
    [InlineData("atan(tan(y)) <= 1")]
    [InlineData("abs(x) <= 3")]
    [InlineData("hypot(x - 2, y - 2) >= 1")]
    public void A_softmin_term_that_jumps_has_no_bound(string keep) =>
        Assert.Null(Prove(Plane(keep + "\n    normalize: none")).Proof.Bound);

    [Fact]
    public void EBSB_refuses_an_angle_that_wraps_round()
    {
        var (design, diagnostics) = Run(Repository.CaseText("wrap"));
        Assert.Null(design);
        Assert.Contains(
            "may jump where cos(",
            diagnostics.Single(found => found.Rule == Rules.KappaMissing).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_proof_that_runs_out_is_still_true()
    {
        var proof = Prove(Repository.SpecText("quadrotor"), work: 1000).Proof;
        Assert.True(proof.Bound > 2 * Repository.Expected("quadrotor").GetProperty("steepest_gradient_found").GetDouble());
    }

    [Theory]
    [InlineData("", "SAFE072")]
    [InlineData("kappa: 2.4", "SAFE071")]
    [InlineData("kappa: 1e9", null)]
    public void A_loose_proof_is_reported_only_where_it_matters(string claim, string? code)
    {
        var text = Repository.SpecText("pillar").Edit("kappa: 2.5", claim);
        var bag = new DiagnosticBag();
        var (proof, spec, _) = Prove(text, work: 100_000);
        var kappa = Methods.Mrac.KappaChoice.Of(spec, proof, bag);
        Assert.Equal(code, bag.ToList().SingleOrDefault()?.Rule.Code);
        Assert.Equal(spec.Controller.Kappa?.Value ?? proof.Bound, kappa);
    }

    [Fact]
    public void An_exact_claim_is_proved()
    {
        var design = Clean(Repository.SpecText("wing-rock").Edit("kappa: 2.3", "kappa: sqrt(5)"));

        Assert.Equal(Math.Sqrt(5), design.Mrac().Kappa);
    }

    /// <summary>Compares the bound with the slopes of chords, which rely on no derivative and would show a jump too.</summary>
    private static bool IsBoundedAndSound(string text, Random random)
    {
        var (proof, spec, chains) = Prove(text, work: 4_000_000);
        if (proof.Bound is not { } bound || chains[0].Barrier is null) return false;
        var symbols = chains[0].SoftminTerm.Symbols();
        var (tape, box) = (new Tape([chains[0].SoftminTerm], symbols), new Domain(spec, null).BoxOf(symbols));
        for (var i = 0; i < 1500; i++)
        {
            var reach = Math.Pow(10, -4 * random.NextDouble());
            var from = Array.ConvertAll(box, side => side.At((1.2 * random.NextDouble()) - 0.1));
            double[] to = [.. box.Select((side, j) => symbols[j].Role == SymbolRole.State
                ? side.Clamp(from[j] + (reach * (random.NextDouble() - 0.5)))
                : from[j])];
            var rise = Math.Abs(tape.Evaluate(to) - tape.Evaluate(from));
            var run = Euclidean.Length(Euclidean.Moved(to, -1, from));
            Assert.False(rise > (bound * run) + 1e-9, $"slope {rise / run} against {bound} for\n{text}");
        }

        return true;
    }
}
