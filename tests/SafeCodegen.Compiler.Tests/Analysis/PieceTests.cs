using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Analysis.Analysed;

namespace SafeCodegen.Compiler.Tests.Analysis;

public class PieceTests
{
    private const string Square = "max(abs(x), abs(y)) <= 1";

    private static readonly string Kink = Repository.CaseText("kink");

    [Theory]
    [InlineData(Square, 4)]
    [InlineData("abs(x) <= 1", 2)]
    [InlineData("min(x + 1, 2 - y, 5) >= 0", 2)]
    [InlineData("abs(x - 1)/2 + 3*abs(y) <= 1", 4)]
    [InlineData("sqrt(2)*max(abs(x), y^2)/width <= 1", 3)]
    [InlineData("max(abs(x), abs(y))^2 <= 4", 2)]
    [InlineData("exp(abs(x))*(1 + y^2) <= 3", 2)]
    [InlineData("abs(x) <= abs(width - 1) + 1", 2)]
    [InlineData("sqrt(min(x + 4, y + 4)) >= 1.5", 2)]
    [InlineData("-min(-abs(x), 1 - max(y, 0)) <= 1", 3)]
    [InlineData("(y + 4)*abs(x) <= 1", 2)]
    [InlineData("abs(x) >= 1", 1)]
    [InlineData("max(x, y) >= 1", 1)]
    [InlineData("y*abs(x) <= 1", 1)]
    public void A_barrier_is_the_least_of_its_pieces(string keep, int count)
    {
        var text = Kink.Edit(Square, keep) + "parameters: {width: [0.5, 2]}";
        var chains = Analyse(text).Chains.Where(chain => chain.Barrier is not null).ToList();
        var margin = Assert.Single(Chain.OnePerMargin(chains)).Margin;
        Assert.Equal(("box", count), (margin.Name, chains.Count));

        var random = new Random(1);
        for (var trial = 0; trial < 50; trial++)
        {
            (string, double)[] at = [("x", (6 * random.NextDouble()) - 3), ("y", (6 * random.NextDouble()) - 3),
                ("width", 0.5 + random.NextDouble())];
            var (whole, least) = (margin.Value.At(at), chains.Min(chain => chain.Links[0].At(at)));

            // A constant piece is left out, so only a margin below it need be equal.
            Assert.Equal(Math.Min(whole, 2), Math.Min(least, 2), 1e-12);
        }
    }

    [Theory]
    [InlineData("sqrt(max(0, x)) + v <= 4")]
    [InlineData("max(x, 0)^1.5 + v <= 4")]
    [InlineData("sqrt(max(1e-6, x)) + abs(v) <= 4")]
    public void A_clamp_under_a_root_still_acts_just_outside_the_range(string keep)
    {
        var chains = Analyse(Cart.Edit("[-2, 2]", "[0, 2]").Edit("x <= 1", keep)).Chains;

        (string, double)[] outside = [("x", -0.001), ("v", 1)];
        Assert.Equal(chains[0].Margin.Value.At(outside), chains.Min(chain => chain.Links[0].At(outside)), 1e-12);
    }

    [Fact]
    public void Each_piece_has_its_own_degree_and_no_jump()
    {
        var chains = CleanChains(Cart.Edit("x <= 1", "max(abs(x), abs(v)) <= 1"));
        Assert.Equal(["wall.1 2", "wall.2 2", "wall.3 1", "wall.4 1"],
            chains.Select(chain => $"{chain.Name} {chain.RelativeDegree}"));
        Assert.All(chains, chain => Assert.Empty(chain.Jumps));
    }

    [Fact]
    public void A_barrier_with_a_piece_that_no_input_reaches_stays_whole() =>
        Assert.Equal(["wall"],
            Analyse(Cart.Edit("x <= 1", "min(1 - v, open) >= 0") + "parameters: {open: [0, 1]}").Chains.Select(chain =>
                chain.Name));

    [Fact]
    public void The_controller_has_one_margin_for_the_barrier_as_written()
    {
        var result = SpecCompiler.Compile(Kink, new());
        Assert.Equal(4, result.Design!.Chains.Count(chain => chain.Barrier is not null));
        Assert.Contains("\"box\", \"x.min\"", result.Files[0].Text);
    }

    [Fact]
    public void A_method_of_the_paper_keeps_the_barrier_whole_and_is_warned_of_the_corner()
    {
        var text = Kink + "controller: {method: ebsf}";
        var result = SpecCompiler.Compile(text, new());
        Assert.Single(result.Design!.Chains, chain => chain.Barrier is not null);
        Assert.Equal("max(abs(x), abs(y))",
            Assert.Single(result.Diagnostics, found => found.Rule == Rules.BarrierNotSmooth).Span.Under(text));
    }

    [Theory]
    [InlineData("abs(x) + y <= 1", true)]
    [InlineData("if(x > y, x, y) <= 1", true)]
    [InlineData("abs(x) <= 1", false)]
    [InlineData("max(abs(x), abs(y)) >= 1", false)]
    [InlineData("x*abs(x) + y <= 1", false)]
    public void Only_a_corner_that_the_safe_set_has_is_warned_of(string keep, bool warns) =>
        Assert.Equal(warns ? ["SAFE062"] : [], Analyse(Kink.Edit(Square, keep), splitsPieces: false).Codes);
}
