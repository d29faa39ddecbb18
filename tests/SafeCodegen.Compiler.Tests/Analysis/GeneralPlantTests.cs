using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Analysis.Analysed;

namespace SafeCodegen.Compiler.Tests.Analysis;

public class GeneralPlantTests
{
    private const string Arm = """
        name: Arm
        sample_time: 0.002
        states: {q1: [-3, 3], q2: [-3, 3], w1: [-2, 2], w2: [-2, 2]}
        inputs: [t1, t2]
        unknowns: {load: [0, 2]}
        let: {outer: 0.16*(1 + load), coupling: 0.2*(1.5 + load)}
        dynamics:
          - q1' = w1
          - q2' = w2
          - (1.3 + 0.25*load + outer + 2*coupling*cos(q2))*w1' + (outer + coupling*cos(q2))*w2' = t1
          - (outer + coupling*cos(q2))*w1' + (0.2 + outer)*w2' = t2

        """;

    [Fact]
    public void A_regular_mass_matrix_is_proved_so() => Assert.Equal(8, CleanChains(Arm).Count);

    [Fact]
    public void A_singular_mass_matrix_gives_a_state_at_which_it_is()
    {
        var text = Arm.Edit("(0.2 + outer)*w2'", "outer*w2'").Edit("1.3 + 0.25*load", "0.3");
        var message = Assert.Single(Analyse(text).Diagnostics, found => found.Rule == Rules.SingularEquations).Message;
        var place = Regex.Match(message, @"q2 = (\S+), load = (\S+),");
        var (cos, load) = (Math.Cos(Number(place.Groups[1])), Number(place.Groups[2]));
        var (outer, coupling) = (0.16 * (1 + load), 0.2 * (1.5 + load) * cos);
        Assert.Equal(0, ((0.3 + outer + (2 * coupling)) * outer) - Math.Pow(outer + coupling, 2), 1e-5);

        static double Number(Group text) => double.Parse(text.Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void A_determinant_that_only_touches_zero_is_found() =>
        Assert.Contains("at x = 0.3,",
            Assert.Single(Analyse(Cart.Edit("{x: v, v: u}", "[x' = v, (x - 0.3)^2*v' = u]")).Diagnostics).Message);

    [Fact]
    public void An_inverted_mass_matrix_is_enclosed_closely_over_a_wide_load()
    {
        var spec = SpecReading.Clean(Arm);
        var gain = spec.Plant.InputMatrix[3][1];
        var enclosure = Tape.Enclose(gain, symbol => symbol.Name == "load" ? new Interval(0, 2) : 1);
        Assert.InRange(enclosure.Low, 0.3 * gain.At(("q2", 1), ("load", 2)), gain.At(("q2", 1), ("load", 2)));
        Assert.InRange(enclosure.High, gain.At(("q2", 1), ("load", 0)), 2 * gain.At(("q2", 1), ("load", 0)));
    }

    [Fact]
    public void An_unknown_that_cancels_does_not_widen_the_drift()
    {
        var spec = SpecReading.Clean(Cart.Edit("v: u}", "v: (u - m*10 - 2*v)/m}") + "unknowns: {m: [1, 2]}");
        var enclosure = Tape.Enclose(spec.Plant.Drift[1], symbol => symbol.Name == "m" ? new Interval(1, 2) : 1);
        Assert.Equal((-12, -11), (Math.Round(enclosure.Low, 9), Math.Round(enclosure.High, 9)));
    }

    [Theory]
    [MemberData(nameof(Repository.ReferenceSpecs), MemberType = typeof(Repository))]
    public void Matrices_give_the_same_links_as_their_general_plant(string name)
    {
        var spec = SpecReading.Clean(Repository.SpecText(name));
        var (general, matched) = (Build(spec), Build(Matcher.Find(spec).Spec!));
        Assert.Equal(matched.Select(chain => chain.Name), general.Select(chain => chain.Name));
        Assert.Equal(matched.SelectMany(chain => chain.Links), general.SelectMany(chain => chain.Links));

        var inputs = spec.Inputs.Select(input => input.Symbol).ToList();
        var split = spec.Plant.Drift.Zip(spec.Plant.InputMatrix, (drift, gains) => drift + spec.Graph.Dot(gains, inputs));
        Assert.All(split.Zip(spec.Plant.Derivatives), pair => Assert.True(new ExactZero().Holds(pair.First - pair.Second)));

        static IReadOnlyList<Chain> Build(Spec spec) => new ChainBuilder(spec, new(), CancellationToken.None).Build();
    }

    [Fact]
    public void A_list_of_equations_can_have_a_matched_form()
    {
        var form = SpecReading.Matched(
            SpecReading.Equations.Edit("x: v\n  v: (u - k*x) / m", "- x' = v\n  - m*x'' + k*x = u"));
        Assert.Equal(("0, 1; 0, 0", "x", "k/m"), (form.A.Value.Show(), form.F.Show(), form.Theta[0].Definition.ToString()));
    }

    [Theory]
    [InlineData("follow", "headway 1, v.min 1, v.max 1, gap.min 2, gap.max 2")]
    [InlineData("side-wind", "y.min 3, y.max 3, v.min 2, v.max 2, roll.min 1, roll.max 1")]
    public void A_plant_with_no_matched_form_has_its_chains(string name, string degrees)
    {
        var text = Repository.CaseText(name);

        Assert.Null(Matcher.Find(SpecReading.Clean(text)).Spec);
        Assert.Equal(degrees,
            string.Join(", ", CleanChains(text).Select(chain => $"{chain.Name} {chain.RelativeDegree}")));
    }

    [Fact]
    public void Naming_a_method_of_the_paper_for_it_is_an_error_that_offers_cbf()
    {
        var text = Repository.CaseText("side-wind") + "controller: {method: ebsf}";
        var found = Assert.Single(SpecCompiler.Compile(text, new()).Diagnostics);
        Assert.Equal((Rules.UnmatchedTerm, "wind"), (found.Rule, found.Span.Under(text)));
        Assert.Contains("'method: cbf'", found.Message);
    }

    [Fact]
    public void A_range_that_no_input_reaches_is_an_assumption()
    {
        var analysed = Analyse(
            Cart.Edit("states: {", "states: {lead: [0, 1], ").Edit("x: v,", "lead: -lead, x: v - lead,"));
        Assert.Equal(["wall"], analysed.Chains.Select(chain => chain.Name));
        Assert.Equal(Rules.RangeAssumed, Assert.Single(analysed.Diagnostics).Rule);
    }

    [Fact]
    public void A_spec_with_only_such_ranges_has_nothing_to_keep()
    {
        var text = Cart.Edit("{range: [-2, 2], enforce: false}", "[-2, 2]").Edit("x: v,", "x: -x,")
            .Edit("{wall: {keep: x <= 1}}", "{}");
        Assert.Equal(["SAFE043", "SAFE141"],
            SpecCompiler.Compile(text, new()).Diagnostics.Select(found => found.Rule.Code));
    }

    [Theory]
    [InlineData("tiny-coupling", "SAFE044", "1e-10*u", "after 1e-10 s")]
    [InlineData("power", "SAFE065", "x^(-p)", "divides by zero at x = 0")]
    [InlineData("root-in-branch", "SAFE065", "sqrt(k)", "k = -1")]
    [InlineData("unbounded", "SAFE020", "[-.inf, .inf]", "enforce: false")]
    public void A_fault_is_reported_at_its_term(string name, string code, string term, string detail)
    {
        var text = Repository.CaseText(name);
        var found = Analyse(text).Diagnostics;
        Assert.NotEmpty(found);
        Assert.All(found, one => Assert.Equal((code, term), (one.Rule.Code, one.Span.Under(text))));
        Assert.Contains(detail, found[0].Message);
    }

    [Theory]
    [InlineData("{x: v + 0.01*u, v: u}", "x", false)]
    [InlineData("{x: v, v: u - 1e6*v}", "v", false)]
    [InlineData("{x: v, v: u}", "x + 1e-9*v", true)]
    [InlineData("{x: 1e-3*v + 1e-9*u*cos(x), v: 100*u}", "x", true)]
    public void Only_a_coupling_that_another_path_overtakes_at_once_is_tiny(string dynamics, string kept, bool isTiny) =>
        Assert.Equal(isTiny ? ["SAFE044"] : [],
            Analyse(Cart.Edit("{x: v, v: u}", dynamics).Edit("x <= 1", kept + " <= 1")).Codes);

    [Theory]
    [InlineData("u + ln(1 + w)", "disturbances: {w: [-1, 1]}", "w = -1")]
    [InlineData("u + x/p", "parameters: {p: {range: [0, 1], value: 1}}", "p = 0")]
    [InlineData("u + sqrt(x + k)", "unknowns: {k: [1, 3]}", "x = -2, k = 1")]
    [InlineData("u + (x + 2)^k", "unknowns: {k: [-1, 3]}", "divides by zero at x = -2")]
    public void The_plants_domain_is_checked_over_all_that_varies(string acceleration, string declared, string place) =>
        Assert.Contains(place,
            Assert.Single(Analyse(Cart.Edit("v: u}", $"v: {acceleration}}}") + declared).Diagnostics).Message);

    [Theory]
    [InlineData("u - v*abs(v) + max(x, 0)", "")]
    [InlineData("u - if(v > 0, v, 2*v)", "")]
    [InlineData("u - sign(v - 7)", "v - 7")]
    [InlineData("if(x > 1, u, 2*u)", "x - 1")]
    [InlineData("u + atan(tan(x))", "cos(x)")]
    [InlineData("u + tanh(1/x) + sin(1/(1 + v^2))", "x")]
    public void The_surfaces_on_which_the_plant_jumps_are_listed(string acceleration, string surfaces) =>
        Assert.Equal(surfaces,
            string.Join(", ", JumpSurfaces.OfPlant(SpecReading.Clean(Cart.Edit("v: u}", $"v: {acceleration}}}")))));

    [Fact]
    public void A_jump_of_the_plant_ahead_of_the_input_is_on_the_chain_and_blamed_on_its_term()
    {
        var text = Cart.Edit("x: v,", "x: v - 0.1*sign(x),");
        var analysed = Analyse(text);
        Assert.Equal("x", Assert.Single(analysed.Chains[0].Jumps).ToString());
        Assert.Equal("sign(x)", Assert.Single(analysed.Diagnostics).Span.Under(text));
    }
}
