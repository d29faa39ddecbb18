using System.Text.Json;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class ReferenceValueTests
{
    [Theory]
    [MemberData(nameof(Repository.ReferenceSpecs), MemberType = typeof(Repository))]
    public void The_design_matches_the_independent_implementation(string name)
    {
        var (design, expected) = (Clean(Repository.SpecText(name), Full), Repository.Expected(name));
        Assert.Equal(
            expected.GetProperty("relative_degrees").EnumerateObject().Select(entry => (entry.Name, entry.Value.GetInt32())),
            design.Chains.Select(chain => (chain.Name, chain.RelativeDegree)));
        AssertMatches(expected.GetProperty("K"), design.Mrac().Linear.K);
        AssertMatches(expected.GetProperty("P"), design.Mrac().Linear.P);
        Assert.Equal(expected.GetProperty("error_bound").GetDouble(), design.Mrac().Linear.ErrorBound, 1e-9);

        var steepest = expected.GetProperty("steepest_gradient_found").GetDouble();
        Assert.InRange(design.Mrac().Evidence.ProvedKappa!.Value, steepest, 1.02 * steepest);
        Assert.Equal(steepest, design.Mrac().Evidence.Kappa!.Steepest.Value, 1e-6 * steepest);
    }

    [Fact]
    public void The_pillars_input_authority_is_lost_at_1_450_in_a_safe_state()
    {
        var design = Clean(Repository.SpecText("pillar"));
        Assert.Equal(1.450, design.Mrac().Evidence.HStar!.Value, 0.0005);

        var state = design.Mrac().Evidence.SafeSet.AuthorityLoss!.At.ToDictionary();
        double Height(string moved, double by)
        {
            double At(Symbol symbol) => state[symbol.Name] + (symbol.Name == moved ? by : 0);
            return -Math.Log(design.Chains.Sum(chain => Math.Exp(-10 * chain.SoftminTerm.Evaluate(At)))) / 10;
        }
        Assert.Equal(1.450, Height("x", 0), 0.0005);
        Assert.All(["vx", "vy"], speed => Assert.Equal(0, (Height(speed, 1e-5) - Height(speed, -1e-5)) / 2e-5, 1e-6));
        Assert.All(design.Chains, chain => Assert.True(chain.Links[0].Evaluate(symbol => state[symbol.Name]) > -1e-6));
    }

    [Fact]
    public void The_papers_kappa_is_refused_with_a_state()
    {
        var (design, diagnostics) = Run(Repository.SpecText("pillar").Edit("kappa: 2.5", "kappa: 1.5"));
        Assert.Null(design);
        var refuted = Assert.Single(diagnostics, found => found.Rule == Rules.KappaRefuted);
        Assert.Matches(@"is 2\.328\d* at x = .*, y = .*, vx = -?5, vy = -?5\.", refuted.Message);
    }

    [Theory]
    [InlineData("quadrotor", ControlMethod.Ebsf)]
    [InlineData("pillar", ControlMethod.Acbf)]
    [InlineData("pillar", ControlMethod.Racbf)]
    [InlineData("pillar", ControlMethod.Ideal)]
    public void A_law_without_kappa_is_not_proved_and_full_evidence_leaves_its_code_alone(string name, ControlMethod method)
    {
        var plain = SpecCompiler.Compile(Repository.SpecText(name), new() { Method = method });
        var full = SpecCompiler.Compile(Repository.SpecText(name), Full with { Method = method });
        Assert.Null(plain.Design!.Mrac().Evidence.Kappa);
        Assert.NotNull(full.Design!.Mrac().Evidence.ProvedKappa);
        Assert.Null(full.Design!.Mrac().Kappa);
        Assert.Equal(plain.Files, full.Files);
    }

    [Theory]
    [InlineData(ControlMethod.Ebsb, false)]
    [InlineData(ControlMethod.Racbf, true)]
    public void Varying_a_design_gives_what_designing_afresh_does(ControlMethod method, bool smid)
    {
        var varied = Designer.Vary(Clean(Cart(), Full), new() { Method = method, Smid = smid }, new())!;
        var fresh = Clean(Cart(), new() { Method = method, Smid = smid });
        Assert.Equal(
            (fresh.Choice, fresh.Mrac().Settings, fresh.Mrac().Kappa),
            (varied.Choice, varied.Mrac().Settings, varied.Mrac().Kappa));
        Assert.Equal(fresh.Conditions, varied.Conditions);
    }

    private static void AssertMatches(JsonElement expected, Matrix actual)
    {
        var entries = expected.Deserialize<double[][]>()!.SelectMany(row => row).ToList();
        Assert.Equal(entries, actual.Rows.SelectMany(row => row), (a, b) => Math.Abs(a - b) <= 1e-9);
        Assert.Equal(
            entries.Select(entry => Math.Abs(entry) < 1e-12),
            actual.Rows.SelectMany(row => row).Select(entry => entry == 0));
    }
}
