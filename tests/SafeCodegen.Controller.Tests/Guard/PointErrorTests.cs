using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Controller.Tests.Guard;

public class PointErrorTests
{
    /// <summary>The formula's evaluator gives the truth, and its operations, rounded to floats, the value.</summary>
    [Theory]
    [InlineData(0, 1e-3)]
    [InlineData(1e-3, 0.8)]
    public void It_bounds_the_error_of_a_float_at_wrong_arguments(double error, double leastShareReached)
    {
        var (random, bounded, shareReached) = (new Random(1), 0, 0.0);
        for (var trial = 0; trial < 150; trial++)
        {
            var formula = RandomFormula.Create(random, ["x", "y"], depth: 1 + (trial % 3));
            var value = Read(formula.Text);
            Interval[] box = [.. random.Point(2, 3).Select(low => new Interval(low, low + 0.05))];
            var bound = new PointError(symbol => new(box[symbol.Index], error)).Of(value).Error;
            if (!(bound < double.PositiveInfinity)) continue;
            bounded++;
            var state = Variable.Parameter("state", new StructShape("State", ["x", "y"]));
            var computed = new Lowering(symbol => state.Values[symbol.Index]).Of(value);
            for (var point = 0; point < 40; point++)
            {
                double[] truth = [.. box.Select(side => side.At(random.NextDouble()))];
                double[] given = [.. truth.Select(each => each + (error * ((2 * random.Next(2)) - 1)))];
                var miss = Math.Abs(InFloat(computed, given) - formula.At(truth));
                Assert.True(miss <= bound + 1e-14, $"{formula.Text} is off by {miss}, and the bound is {bound}.");
                if (bound > 1e-12) shareReached = Math.Max(shareReached, miss / bound);
            }
        }

        Assert.InRange(bounded, 130, 150);
        Assert.InRange(shareReached, leastShareReached, 1);
    }

    [Theory]
    [InlineData("if(x > 0, y + 1, y)", 1)]
    [InlineData("sign(x)", 2)]
    public void An_error_that_may_choose_the_wrong_branch_costs_the_whole_jump(string formula, double jump) =>
        Assert.True(new PointError(_ => new(new(1e-4, 1), 1e-3)).Of(Read(formula)).Error >= jump);

    private static Expr Read(string formula) => SpecReader.Read($$"""
        name: Formula
        sample_time: 0.01
        states: {x: [-4, 4], y: [-4, 4]}
        inputs: {u: [-1, 1]}
        dynamics: {x: u, y: "{{formula}}"}
        """, new DiagnosticBag())!.Plant.Derivatives[1];

    private static double InFloat(Op op, double[] state)
    {
        return (float)(op.Kind == OpKind.Read
            ? state[op.Place.Field]
            : new ShippedArithmetic().Apply(op, Operand(0), Operand(1), Operand(2)).Low);

        double Operand(int i) => i < op.Operands.Count ? InFloat(op.Operands[i], state) : 0;
    }
}
