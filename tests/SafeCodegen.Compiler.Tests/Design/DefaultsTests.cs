using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;
using static System.FormattableString;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

/// <summary>What a spec gets where it names none of the paper's methods.</summary>
public class DefaultsTests
{
    private const string Trolley = """
        name: Trolley
        sample_time: 0.01
        states: {x: {range: [-5, 5], enforce: false}, v: [-2, 2]}
        inputs: {F: [-1, 1]}
        unknowns: {m: [1, 2]}
        dynamics: {x: v, v: F/m}
        barriers: {wall: x <= 5}

        """;

    [Theory]
    [InlineData("", "", "Ebsf Separate guarded")]
    [InlineData("", "guard: false", "Ebsf Separate")]
    [InlineData("", "combine: softmin", "Ebsf Softmin guarded")]
    [InlineData("", "method: ebsf", "Ebsf Softmin")]
    [InlineData("", "method: ebsf, guard: true, combine: separate", "Ebsf Separate guarded")]
    [InlineData("", "method: cbf", "Cbf Separate guarded")]
    [InlineData("v: [-2, 2]|v: {range: [-2, 2], error: 0.01}", "method: racbf", "Racbf Softmin guarded")]
    [InlineData("F/m}|F/m + w}\ndisturbances: {w: [-0.1, 0.1]}", "method: ebsf", "Ebsf Softmin guarded")]
    [InlineData("F/m}|F/m + w}\ndisturbances: {w: [-0.1, 0.1]}", "method: ebsf, guard: false", "Ebsf Softmin")]
    [InlineData("x: v,|x: v + v^3,", "", "Cbf Separate guarded")]
    [InlineData("x: v,|x: 2*F/m,", "", "Cbf Separate guarded")]
    public void The_method_follows_the_plant_and_the_guard_follows_the_method(string edit, string settings, string expected)
    {
        var text = edit.Split('|') is [var before, var after] ? Trolley.Edit(before, after) : Trolley;
        var choice = Run(text + $"controller: {{{settings}}}").Design!.Choice;
        Assert.Equal(expected, $"{choice.Method} {choice.Combine}{(choice.IsGuarded ? " guarded" : "")}");
    }

    [Fact]
    public void A_wrong_gain_is_reported_and_does_not_change_the_method() =>
        Assert.Equal(Rules.NotHurwitz, Assert.Single(Run(Trolley + "controller: {K: [[4, 3]]}").Diagnostics).Rule);

    // On the chain's boundary v = α·d, and staying there takes a deceleration of α·v, which is largest at the top
    // speed or at the far end of the range. The heaviest trolley gets half of the force.
    [Theory]
    [InlineData(1, 2, "")]
    [InlineData(0.01, 2, "")]
    [InlineData(1, 1000, "")]
    [InlineData(400, 20, "")]
    [InlineData(1, 2, "controller: {method: cbf}")]
    public void A_chain_uses_half_to_three_quarters_of_what_its_brakes_allow(double force, double speed, string more)
    {
        const double Distance = 10;
        var deceleration = force / 2;
        var most = Math.Max(deceleration / speed, Math.Sqrt(deceleration / Distance));
        var text = Trolley.Edit("[-1, 1]", Invariant($"[-{force}, {force}]")).Edit("[-2, 2]", Invariant($"[-{speed}, {speed}]"));
        Assert.InRange(FirstAlpha(text + more), 0.45 * most, 0.8 * most);
    }

    // With the acceleration at its limit a, the third link a − 2αv + α²d falls from 0 once α·v > 2a. Within d ≤ 10 that
    // takes α > √(3a/10).
    [Fact]
    public void The_range_of_a_state_that_brakes_counts_as_a_limit()
    {
        var text = Trolley.Edit("{F: [-1, 1]}", "[jerk]").Edit("unknowns: {m: [1, 2]}\n", "")
            .Edit("v: [-2, 2]", "v: [-2, 2], a: [-0.1, 0.1]").Edit("v: F/m", "v: a, a: jerk");
        Assert.InRange(FirstAlpha(text), 0.45 * Math.Sqrt(0.03), 0.8 * Math.Sqrt(0.03));
    }

    // Past x = 4 the slope is too steep for any alpha. Elsewhere the brakes are at best those of level ground.
    [Fact]
    public void A_place_that_cannot_be_held_does_not_take_alpha_to_zero() =>
        Assert.InRange(FirstAlpha(Trolley.Edit("F/m", "F/m + max(0, x - 3)/2")), 0.05, 0.25);

    [Fact]
    public void Alpha_follows_the_unit_of_time()
    {
        var seconds = Trolley.Edit("{F: [-1, 1]}", "[F]").Edit("[-2, 2]", "[-20, 20]");
        var tenTimesFaster = seconds.Edit("[-20, 20]", "[-200, 200]").Edit("0.01", "0.001");
        Assert.InRange(FirstAlpha(seconds), 2, 10);
        Assert.Equal(10 * FirstAlpha(seconds), FirstAlpha(tenTimesFaster), 1e-9);
    }

    [Theory]
    [InlineData("x <= 5", "controller: {method: ebsf}", 1)]
    [InlineData("x <= 5", "controller: {kappa: 1.5}", 1)]
    [InlineData("{keep: x <= 5, alpha: 0.125}", "", 0.125)]
    public void What_the_spec_has_settled_stays(string wall, string more, double alpha) =>
        Assert.Equal(alpha, FirstAlpha(Trolley.Edit("x <= 5", wall) + more));

    [Fact]
    public void The_gain_of_a_cart_and_pole_does_not_saturate_on_a_metre_of_error()
    {
        var text = Repository.CaseText("balance");
        Assert.InRange(Math.Abs(Clean(text).Mrac().Linear.K[0, 0]), 1, 10);
        Assert.InRange(Math.Abs(Run(text, Ebsf).Design!.Mrac().Linear.K[0, 0]), 100, 200);
    }

    [Theory]
    [InlineData("1000*x <= 500", "")]
    [InlineData("x + v^2/4 <= 0.5", "")]
    [InlineData("x <= 0.5", "softmin: 5000")]
    [InlineData("x <= 0.5", "softmin: 0.5")]
    [InlineData("x <= 0.5", "alpha: 10, delta: 3, relax: {inner: 0.02, outer: 0.2}")]
    [InlineData("x <= 0.5", "alpha: 300")]
    public void What_only_the_softmin_or_an_unguarded_sample_suffers_from_is_not_reported(string keep, string settings)
    {
        var text = Cart(keep, $"controller: {{{settings}}}");
        Assert.Contains(Run(text, Ebsf).Diagnostics, found => found.Rule.Severity != Severity.Note);
        Assert.Contains(Clean(text).Conditions, condition => condition.IsMoot);
    }

    // From x = 3, alpha 1 lets in a speed of up to 2. The brakes stop no more than 1.4.
    [Theory]
    [InlineData("{x: 3, v: 1.5}", "SAFE111")]
    [InlineData("{x: 4.5, v: 1.5}", "SAFE084")]
    public void A_spec_gains_no_warning_from_the_fitted_defaults(string start, string code)
    {
        var text = Trolley.Edit("{range: [-5, 5], enforce: false}", "[-5, 5]").Edit("barriers: {wall: x <= 5}\n", "")
            + $"scenario: {{duration: 1, start: {start}}}";
        var found = Run(text).Diagnostics.Single(each => each.Message.StartsWith("The scenario starts", StringComparison.Ordinal));
        Assert.Equal(code, found.Rule.Code);
    }

    [Fact]
    public void A_setting_of_the_softmin_is_noted_where_it_has_no_effect() => Assert.Equal(
        2,
        Run(Cart(more: "controller: {softmin: 20, relax: {inner: 0.1, outer: 0.2}}")).Diagnostics
            .Count(found => found.Rule == Rules.SoftminSettingUnused));

    [Fact]
    public void The_sample_time_that_is_advised_is_shorter_than_the_one_in_use()
    {
        List<double> advised = [];
        for (var limit = 30; limit < 46; limit += 2)
        {
            var text = Invariant($$"""
                name: Slider
                sample_time: 0.02
                states: {x: [-1, 1]}
                inputs: {u: [-{{limit}}, {{limit}}]}
                dynamics: {x: u}
                controller: {method: ebsf}
                """);
            var advice = Run(text).Design!.Conditions.Single(condition => condition.Key == "step_reach").Advice ?? "";
            var times = Regex.Matches(advice, @"sample_time of (\S+)").Select(found => found.Groups[1].Value);
            advised.AddRange(times.Select(time => double.Parse(time, CultureInfo.InvariantCulture)));
        }

        Assert.NotEmpty(advised);
        Assert.All(advised, time => Assert.InRange(time, 0.01, 0.019));
    }

    private static double FirstAlpha(string text)
    {
        var design = Run(text).Design!;
        return Assert.Single(design.Spec.Barriers[0].Alpha.Value).Value;
    }
}
