using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Analysis.Analysed;

namespace SafeCodegen.Compiler.Tests.Analysis;

public class DisturbanceTests
{
    private const string Declared = "disturbances: {w: [-0.5, 1], z: [1, 2]}\n";

    [Theory]
    [InlineData("v + w*z")]
    [InlineData("v - w + z")]
    [InlineData("v - 0.1*(2*x - w)*abs(2*x - w) + z")]
    [InlineData("v + w*(x + 2) - z")]
    [InlineData("v + exp(w) + z^2*(1 + x^2)")]
    [InlineData("v + w^3*(x + 3) - 1/z")]
    public void The_next_link_is_the_least_over_the_disturbances(string speed)
    {
        var analysed = Analyse(Cart.Edit("x: v,", $"x: {speed},") + Declared);
        var (chain, rate) = (Assert.Single(analysed.Chains), analysed.Spec!.Plant.Derivatives[0]);

        // The last two states are outside the ranges, where a coefficient has the other sign.
        foreach (var x in new[] { -2, -0.3, 1.7, -2.5, -9 })
        {
            var least = Grid().Min(at => 1 - x - rate.At(("x", x), ("v", 0.4), ("w", at.W), ("z", at.Z)));
            var isCovered = chain.Premises.All(premise =>
                Grid().All(at => premise.At(("x", x), ("w", at.W), ("z", at.Z)) >= 0));
            Assert.True(isCovered || x < -2);
            if (isCovered) Assert.Equal(least, chain.LastLink.At(("x", x), ("v", 0.4)), 1e-12);
        }

        static IEnumerable<(double W, double Z)> Grid() =>
            from i in Enumerable.Range(0, 7) from j in Enumerable.Range(0, 5) select (-0.5 + (0.25 * i), 1 + (0.25 * j));
    }

    [Theory]
    [InlineData("v + w*x + z")]
    [InlineData("v + w^2 + z")]
    [InlineData("v + sign(w) + z")]
    public void One_with_no_worst_end_is_an_error(string speed) =>
        Assert.Equal(["SAFE042"], Analyse(Cart.Edit("x: v,", $"x: {speed},") + Declared).Codes);

    [Theory]
    [InlineData("{side: 1}, {side: -1}")]
    [InlineData("{side: 1}")]
    public void Each_row_of_a_table_takes_its_own_worst_end_wherever_the_app_moves_it(string rows)
    {
        var text = Cart.Edit("x: v,", "x: v + w,").Edit("x <= 1", $"side*x <= 1, each: [{rows}]");
        var link = CleanChains(text + "disturbances: {w: [-0.5, 1]}")[0].LastLink;
        Assert.Equal(1 - 1, link.At(("x", 0), ("v", 0), ("side", 1)));
        Assert.Equal(1 - 0.5, link.At(("x", 0), ("v", 0), ("side", -1)));
    }

    [Fact]
    public void One_that_arrives_with_the_input_stays_in_the_drift()
    {
        var chain = CleanChains(Cart.Edit("v: u}", "v: z*u + w*x}") + Declared)[0];
        Assert.Equal(("-v - x*w", "-z"), (chain.Drift.ToString(), chain.InputGains[0].ToString()));
    }

    [Fact]
    public void A_matched_plant_has_the_same_worst_case_links()
    {
        var spec = SpecReading.Clean(Cart.Edit("x: v,", "x: v + w,") + "disturbances: {w: [-1, 1]}");
        var chain = new ChainBuilder(Matcher.Find(spec).Spec!, new(), CancellationToken.None).Build()[0];
        Assert.Equal("-x - v", chain.LastLink.ToString());
    }

    [Fact]
    public void One_that_hides_an_unmatched_unknown_at_its_middle_leaves_no_matched_form() =>
        Assert.Null(Matcher.Find(SpecReading.Clean(Cart.Edit("x: v,", "x: v + k*w,")
            + "unknowns: {k: [1, 2]}\ndisturbances: {w: [-1, 1]}")).Spec);
}
