using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Controller.Tests.Guard;

public class GuardRunTests
{
    public static TheoryData<string> Plants => ["swing", "arm", "rover", "2", "4", "6", "7", "9"];

    /// <summary>This is what the proof for all time rests on.</summary>
    [Theory]
    [MemberData(nameof(Plants))]
    public void A_box_asks_at_least_as_much_as_any_step_inside_it(string plant)
    {
        var text = int.TryParse(plant, out var seed) ? RandomGuardedPlant.Draw(seed) : Repository.SpecText(plant);
        var design = SpecCompiler.Compile(text, new()).Design!.Guard!.Design!;
        var (budget, random) = (new WorkBudget(long.MaxValue, CancellationToken.None), new Random(1));
        GuardRun ofBox = new(design, new OuterArithmetic(), budget),
            ofStep = new(design, new ShippedArithmetic(), budget);
        var known = 0;
        for (var trial = 0; trial < 200; trial++)
        {
            Interval[] states = [.. design.Spec.States.Select(state => Part(state.Range.ToInterval()))];
            Interval[] parameters = [.. design.Spec.Parameters.Select(parameter => Part(parameter.Range.ToInterval()))];
            Interval[] inputs = [.. design.Envelope!.Inputs.Select(Part)];
            var (bounds, rows) =
                (ofBox.Rows(states, parameters, inputs)!, ofStep.Rows(Point(states), Point(parameters), inputs)!);
            Assert.Equal(bounds.Select(row => row.Chain), rows.Select(row => row.Chain));
            AssertInside(ofStep.Tube, ofBox.Tube);
            foreach (var (row, bound) in rows.Zip(bounds))
            {
                Assert.True(row.StartIsKnown || !bound.StartIsKnown);
                Assert.True(row.Need <= bound.Need || double.IsNaN(bound.Need));
                AssertInside([row.Drift, .. row.Slopes], [bound.Drift, .. bound.Slopes]);
                if (bound.Drift.IsBounded && !double.IsNaN(bound.Need)) known++;
            }
        }

        Assert.InRange(known, 400, int.MaxValue);

        // A third are points, which leave only the rounding between the two runs.
        Interval Part(Interval range)
        {
            var start = random.NextDouble();
            return new(range.At(start), range.At(start + (0.02 * random.Next(3))));
        }

        Interval[] Point(Interval[] box) => [.. box.Select(side => (Interval)side.At(random.Next(3) / 2.0))];
    }

    /// <summary>From x = 0.9 ± 0.04 at a speed from −1 to 2, h = 1 − x may fall by 0.06 in the 0.03 s.</summary>
    [Fact]
    public void The_tube_and_the_need_follow_the_set_and_the_timing_that_are_given()
    {
        var cart = SpecCompiler.Compile("""
            name: Cart
            sample_time: 0.01
            states: {x: {range: [-2, 2], enforce: false}}
            inputs: {u: [-1, 2]}
            dynamics: {x: u}
            barriers: {wall: x <= 1}
            controller: {method: cbf}
            """, new()).Design!;
        var design =
            new GuardDesign(cart.Spec, cart.Chains, new([0.04]), new(0.01, Duration: 0.03), CancellationToken.None);
        var run = new GuardRun(design, new ShippedArithmetic(), new(long.MaxValue, CancellationToken.None));
        Assert.Equal(-0.06 / 0.03, Assert.Single(run.Rows([0.9], [], [new(-1, 2)])!).Need, 1e-6);
        Assert.Equal(0.83, run.Tube[0].Low, 1e-12);
        Assert.Equal(1, run.Tube[0].High, 1e-12);
    }

    private static void AssertInside(Interval[] inner, Interval[] outer) => Assert.All(inner.Zip(outer), pair =>
        Assert.True(double.IsNaN(pair.Second.Low)
            || (pair.Second.Contains(pair.First.Low) && pair.Second.Contains(pair.First.High))));
}
