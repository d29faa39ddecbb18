using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Reading;
using Ends = SafeCodegen.Compiler.Algebra.Interval;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Linear bounds, interpreted, against an evaluator that shares nothing with them.</summary>
public class LinearBoundTests
{
    private static readonly Ports NoPorts = new([], [], [], [], [], []) { BarrierCount = 0, Tables = [] };

    /// <summary>Each has a pole, a cut, a jump or an edge of its domain among the boxes.</summary>
    private static readonly RandomFormula[] Partial =
    [
        new("1/x", p => 1 / p[0]),
        new("y/(x - y)^2", p => p[1] / Math.Pow(p[0] - p[1], 2)),
        new("sqrt(x)", p => Math.Sqrt(p[0])),
        new("x^(-1.5)", p => Math.Pow(p[0], -1.5)),
        new("x^(1/3)", p => Math.Pow(p[0], 1.0 / 3)),
        new("x^y", p => Math.Pow(p[0], p[1])),
        new("ln(x) + log10(y)", p => Math.Log(p[0]) + Math.Log10(p[1])),
        new("tan(2*x)", p => Math.Tan(2 * p[0])),
        new("asin(x) - acos(y)", p => Math.Asin(p[0]) - Math.Acos(p[1])),
        new("atan2(y, x)", p => Math.Atan2(p[1], p[0])),
        new("abs(x) - max(x, y) + min(x, 0)", p => Math.Abs(p[0]) - Math.Max(p[0], p[1]) + Math.Min(p[0], 0)),
        new("x*sign(x - y)", p => p[0] * Math.Sign(p[0] - p[1])),
        new("if(x > 0, sqrt(x), y)", p => p[0] > 0 ? Math.Sqrt(p[0]) : p[1]),
        new("if(ln(x) > 0, x, y)", p => p[0] < 0 ? double.NaN : p[0] > 1 ? p[0] : p[1]),
        new("min(sqrt(x), y)", p => Math.Min(Math.Sqrt(p[0]), p[1])),
        new("sin(1000*x)*cos(y)^5", p => Math.Sin(1000 * p[0]) * Math.Pow(Math.Cos(p[1]), 5)),
    ];

    /// <summary>For a longer campaign, set SET_FORMULAS.</summary>
    [Fact]
    public void A_random_formula_keeps_within_its_bound()
    {
        var (random, count) = (new Random(1), Effort.Of("SET_FORMULAS", 120));
        var known = Enumerable.Range(0, count)
            .Sum(i => Check(RandomFormula.Create(random, ["x", "y"], 1 + (i % 3)), random, boxes: 30));
        Assert.InRange(known, 0.9 * 30 * count, 30 * count);
    }

    [Fact]
    public void A_bound_holds_beside_poles_and_jumps_wherever_its_formula_is_defined() =>
        Assert.All(Partial, formula => Assert.InRange(Check(formula, new(2), boxes: 600), 30, 600));

    [Theory]
    [InlineData("sqrt(x)")]
    [InlineData("1/(x + 1.5)")]
    [InlineData("min(ln(x), y)")]
    [InlineData("if(ln(x) > 0, x, y)")]
    public void What_is_undefined_or_has_a_pole_has_no_bound(string text)
    {
        var bound = Lower(text)([new(-2, -1), new(0, 1)]);
        Assert.False(bound.Error < double.PositiveInfinity || bound.Range.Low <= bound.Range.High);
    }

    [Theory]
    [InlineData("x*y + x^3")]
    [InlineData("sin(x)/sqrt(y) + tan(x)")]
    [InlineData("exp(x)*atan2(y, x) + x^y")]
    [InlineData("abs(x) + if(y > 0, ln(y), 0)")]
    public void Away_from_kinks_a_tenth_of_the_box_has_a_hundredth_of_the_error(string text)
    {
        var bound = Lower(text);
        double ErrorAt(double radius) => bound([new(0.7 - radius, 0.7 + radius), new(1.3 - radius, 1.3 + radius)]).Error;
        Assert.InRange(ErrorAt(0.01) / ErrorAt(0.001), 90, 110);
    }

    /// <summary>Gives for how many boxes there was a bound.</summary>
    private static int Check(RandomFormula formula, Random random, int boxes)
    {
        var (boundOver, known) = (Lower(formula.Text), 0);
        for (var trial = 0; trial < boxes; trial++)
        {
            Ends[] box = [Side(random), Side(random)];
            var bound = boundOver(box);
            if (bound.Error < double.PositiveInfinity) known++;
            for (var sample = 0; sample < 16; sample++)
            {
                double[] point = [.. box.Select(side => random.Next(4) switch
                {
                    0 => side.Low,
                    1 => side.High,
                    _ => Math.Min(random.Between(side.Low, side.High), side.High),
                })];
                var value = formula.At(point);
                var line = bound.Value + point.Select((at, i) => bound.Slopes[i] * (at - ((box[i].Low + box[i].High) / 2))).Sum();

                // The evaluator rounds too, and an exact range does not allow for that.
                var rounding = 1e-14 * (1 + Math.Abs(value));
                var holds = !(Math.Abs(value - line) > bound.Error
                    || value + rounding < bound.Range.Low || value - rounding > bound.Range.High);
                if (!holds && double.IsFinite(value))
                    Assert.Fail($"{formula.Text} is {value} at {point[0]}, {point[1]} in {box[0]}, {box[1]}: {line}, {bound}");
            }
        }

        return known;
    }

    private static Ends Side(Random random)
    {
        var width = random.Next(8) == 0 ? 0 : Math.Pow(10, random.Between(random.Next(4) == 0 ? -14 : -2, 0.3));
        var low = random.Next(10) switch { 0 => 0, 1 => -width, _ => random.Between(-2, 2) };
        return new(low, low + width);
    }

    private static Func<Ends[], Bound> Lower(string text)
    {
        var spec = SpecReader.Read($$"""
            name: Formula
            sample_time: 1
            states: {x: [-9, 9], y: [-9, 9]}
            inputs: [u]
            dynamics: {x: '{{text}}', y: u}
            """, new DiagnosticBag())!;
        var module = new Module();
        var box = module.Scratch("Box", DataType.Array(Scalar.Interval, 2));
        var found = module.Scratch("Found", DataType.Array(Scalar.Number, 6));
        var code = module.Begin("Bound");
        var lowering = new LinearLowering(
            code, symbol => LinearBound.Of(new(symbol, box[Op.Index(symbol.Index)])), _ => throw new InvalidOperationException());
        var bound = lowering.Of(spec.Plant.Derivatives[0]);
        code.Cells(found).Assign(
            [bound.Value, bound.Error, bound.Range.Low, bound.Range.High, .. spec.States.Select(state => bound.SlopeOn(state.Symbol))]);
        var (procedure, interpreter) = (code.Finish(""), new Interpreter(new ShippedArithmetic(), NoPorts, []));
        return sides =>
        {
            interpreter[box].CopyFrom(sides);
            interpreter.Run(procedure);
            double[] numbers = [.. interpreter[found].ToArray().Select(number => number.Low)];
            return new(numbers[0], numbers[1], (numbers[2], numbers[3]), numbers[4..]);
        };
    }

    private sealed record Bound(double Value, double Error, (double Low, double High) Range, double[] Slopes);
}
