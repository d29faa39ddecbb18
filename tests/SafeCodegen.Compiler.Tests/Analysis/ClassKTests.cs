using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Analysis.Analysed;

namespace SafeCodegen.Compiler.Tests.Analysis;

public class ClassKTests
{
    private const string Braking = "sqrt(5*h + 0.25^2) - 0.25";

    [Theory]
    [InlineData(2.5)]
    [InlineData(1e-3)]
    [InlineData(0)]
    [InlineData(-1e-3)]
    [InlineData(-0.7)]
    public void It_is_continued_as_an_odd_function_with_its_slope(double h)
    {
        var chain = CleanChains(With(Braking))[0];
        var root = Math.Sqrt((5 * Math.Abs(h)) + 0.0625);
        (string, double)[] state = [("x", 1 - h), ("v", 0)];
        Assert.Equal(Math.Sign(h) * (root - 0.25), chain.LastLink.At(state), 1e-12);
        Assert.Equal(-2.5 / root, chain.Gradient[0].At(state), 1e-9);
        Assert.Equal(-2.5 / root, chain.LastLink.Graph.Derivative(chain.LastLink, chain.LastLink.States()[0]).At(state),
            1e-9);
        Assert.Empty(chain.Jumps);
    }

    [Fact]
    public void Its_enclosures_across_zero_are_those_of_its_values()
    {
        var chain = CleanChains(With(Braking))[0];
        var (link, slope) = (Tape.Enclose(chain.LastLink, Box), Tape.Enclose(chain.Gradient[0], Box));
        Assert.Equal(0.25 - Math.Sqrt(0.5625), link.Low, 1e-12);
        Assert.Equal(Math.Sqrt(0.1125) - 0.25, link.High, 1e-12);
        Assert.Equal(-10, slope.Low, 1e-12);
        Assert.Equal(-2.5 / 0.75, slope.High, 1e-12);

        static Interval Box(Symbol symbol) => symbol.Name == "x" ? new Interval(0.99, 1.1) : 0;
    }

    [Fact]
    public void An_odd_one_is_used_as_it_stands() =>
        Assert.Equal("-v + tanh(1 - x)", CleanChains(With("tanh(h)"))[0].LastLink.ToString());

    [Fact]
    public void A_list_gives_each_link_its_own_and_h_is_the_link_even_beside_a_state_of_that_name()
    {
        var text = With($"[{Braking}, 2*h^3]").Edit("states: {", "states: {h: {range: [-1, 1], enforce: false}, ")
            .Edit("v: u}", "v: h, h: u}");
        var chain = CleanChains(text)[0];
        var second = -0.5 + Math.Sqrt(5.0625) - 0.25;
        Assert.Equal(-0.2 - (0.5 * 2.5 / Math.Sqrt(5.0625)) + (2 * Math.Pow(second, 3)),
            chain.LastLink.At(("x", 0), ("v", 0.5), ("h", 0.2)), 1e-12);
        Assert.Empty(chain.Jumps);
    }

    [Theory]
    [InlineData("h^2")]
    [InlineData("\"min(2*h, 1)\"")]
    [InlineData("if(h < 1, h, 2*h - 1)")]
    [InlineData("ln(1 + h)")]
    [InlineData("1 - exp(-h)")]
    [InlineData("h/(1 + h)")]
    [InlineData("h*abs(h)")]
    [InlineData("h^1.5")]
    [InlineData("sin(h/2)")]
    public void An_increasing_one_is_proved_so(string function) => Assert.Single(CleanChains(With(function)));

    [Theory]
    [InlineData("h + 1", "SAFE040", "it is 1 there")]
    [InlineData("h*ln(h)", "SAFE040", "undefined")]
    [InlineData("3", "SAFE040", "'alpha'")]
    [InlineData("-h", "SAFE040", "falls at every h")]
    [InlineData("sin(h)", "SAFE040", "falls at h = 3")]
    [InlineData("h - 0.01*(exp(-(1000*(h - 2))^2) - exp(-4e6))", "SAFE040", "falls at h = 1.99")]
    [InlineData("h + sign(h - 1) + 1", "SAFE040", "jump")]
    [InlineData("max(0, h - 1)", "SAFE040", "not above 0")]
    [InlineData("1 - sqrt(1 - h)", "SAFE040", "undefined at h = 3")]
    [InlineData("sqrt(h)", "SAFE041", "infinitely steep")]
    [InlineData("h*v", "SAFE014", "only on 'h'")]
    [InlineData("[h, h, h]", "SAFE061", "relative degree 2")]
    [InlineData("[h, max(0, h - 1)]", "SAFE040", "not above 0")]
    [InlineData("h, alpha: 2", "SAFE007", "Keep one")]
    public void Any_other_is_reported(string function, string code, string detail)
    {
        var found = Assert.Single(Analyse(With(function)).Diagnostics);
        Assert.Equal(code, found.Rule.Code);
        Assert.Contains(detail, found.Message);
    }

    [Fact]
    public void A_last_one_that_the_softmin_cannot_use_is_reported() => Assert.Contains(
        Design.Designing.Run(With("[h, 2*h]"), Design.Designing.Ebsf).Diagnostics, found => found.Rule.Code == "SAFE041");

    private static string With(string function) => Cart.Edit("x <= 1", "x <= 1, class_k: " + function);
}
