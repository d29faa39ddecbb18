using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Reading;
using static System.FormattableString;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class FittedChainTests
{
    [Theory]
    [InlineData(0.02, 0.3)]
    [InlineData(1, 2)]
    [InlineData(400, 5)]
    public void A_braking_curve_uses_most_of_the_heaviest_plants_brakes_and_no_more(double force, double speed)
    {
        var design = Clean(Invariant($$"""
            name: Trolley
            sample_time: 0.001
            states: {x: [-20, 20], v: [-{{speed}}, {{speed}}]}
            inputs: {F: [-{{force}}, {{force}}]}
            unknowns: {m: [1, 2]}
            dynamics: {x: v, v: F/m}
            """));
        var curve = Assert.Single(design.Spec.Fitted).Value!;

        // Riding the boundary v = k(h) takes the deceleration k·k'.
        var hardest = Enumerable.Range(0, 4000).Select(i => i * i * 40.0 / (4000 * 4000))
            .Where(h => curve.At(h) <= speed)
            .Max(h => curve.At(h) * (curve.At(h + 1e-7) - curve.At(h)) / 1e-7);
        Assert.InRange(hardest / (force / 2), 0.35, 1);
    }

    [Theory]
    [InlineData("arc")]
    [InlineData("hotend")]
    [InlineData("no-start")]
    [InlineData("flat-quadrotor")]
    public void Every_start_that_the_plain_chains_prove_stays_proved(string name)
    {
        var text = Repository.CaseText(name);
        var fitted = Run(text).Design!;
        Assert.NotEmpty(fitted.Spec.Fitted);

        var read = SpecReader.Read(text, new())!;
        var plain = DefaultAlphas.Fill(read, ChainsOf(read), fits: false, CancellationToken.None);
        var guard = new GuardDesign(
            plain, ChainsOf(plain), StartSet.Measured(plain), HoldTiming.OneSample(plain), CancellationToken.None);
        StartTest before = new(guard), after = new(fitted.Guard!.Design!);
        var (sampler, box) = (new Sampler(), Domain.StateBox(plain));
        var starts = Enumerable.Range(0, 5000).Select(_ => sampler.InsideOrOnFaces(box)).ToList();
        Assert.All(starts.Where(before.Passes), start => Assert.True(after.Passes(start)));
        Assert.True(starts.Count(after.Passes) > starts.Count(before.Passes));

        static IReadOnlyList<Chain> ChainsOf(Model.Spec spec) =>
            new ChainBuilder(spec, new(), CancellationToken.None) { SplitsPieces = true }.Build();
    }

    [Theory]
    [InlineData("{method: ebsf}")]
    [InlineData("{method: ebsf, combine: separate}")]
    [InlineData("{guard: false}")]
    public void A_method_of_the_paper_or_a_controller_with_no_guard_is_neither_fitted_nor_smoothed(string controller)
    {
        var design = Run(Repository.CaseText("hotend") + $"controller: {controller}\n").Design!;
        Assert.Empty(design.Spec.Fitted);
        Assert.Null(design.Smoothing);
    }

    [Fact]
    public void A_sensor_whose_noise_hardly_reaches_the_input_is_not_smoothed()
    {
        Assert.NotNull(Clean(Repository.CaseText("kart")).Smoothing);
        Assert.Null(Clean(Repository.CaseText("kart").Edit("error: 3", "error: 0.03")).Smoothing);
    }
}
