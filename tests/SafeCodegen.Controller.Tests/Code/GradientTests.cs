using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Code;

public class GradientTests
{
    private static readonly string[] Names = ["a", "b", "c"];

    /// <summary>
    /// Through the parser, the simplifier, the derivatives, the emitter and the C# compiler. Each formula is a table of
    /// one row, and one is switched on at a time.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Emitted_values_and_gradients_of_random_formulas_agree_with_finite_differences(int seed)
    {
        var random = new Random(seed);
        var formulas = Enumerable.Range(0, 40).Select(_ => RandomFormula.Create(random, Names, 3))
            .Select(formula => new RandomFormula($"a/7 + {formula.Text}", x => (x[0] / 7) + formula.At(x))).ToList();
        var barriers = formulas.Select((formula, i) =>
            $"  f{i}: {{keep: '{formula.Text} + shift >= 0', normalize: none, each: [{{shift: 1000}}]}}\n");
        var controller = Built.From($$"""
            name: Formulas
            sample_time: 0.01
            states: {a: {range: [-2, 2], enforce: false}, b: {range: [-2, 2], enforce: false}, c: {range: [-2, 2], enforce: false} }
            inputs: [u, v, w]
            plant: {A: [[0, 0, 0], [0, 0, 0], [0, 0, 0]], B: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]}
            controller: {method: ebsf, window: 1, relax: none, alpha: 1, delta: 0.01, softmin: 10}
            barriers:
            {{string.Concat(barriers)}}
            """).Controller();

        var (gradient, compared) = (new double[3], 0);
        for (var i = 0; i < formulas.Count; i++)
        {
            for (var other = 0; other < formulas.Count; other++) controller.Table(other).SetEnabled(0, other == i);
            controller.Table(i).Set(0, [0]);
            for (var trial = 0; trial < 20; trial++)
            {
                controller.Table(i).UseVectors = trial % 2 == 0;
                var point = random.Point(3, 2);
                AssertClose(formulas[i].At(point), controller.SoftMarginAt(point, gradient), 1e-9);
                for (var axis = 0; axis < 3; axis++)
                {
                    if (formulas[i].Slope(point, axis) is not { } slope) continue;
                    AssertClose(slope, gradient[axis], 1e-5);
                    compared++;
                }
            }
        }

        Assert.InRange(compared, 2300, 2400);
    }
}
