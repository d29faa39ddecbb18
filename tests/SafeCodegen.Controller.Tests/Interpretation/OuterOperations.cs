using SafeCodegen.Compiler.Ir;
using Ends = SafeCodegen.Compiler.Algebra.Interval;

namespace SafeCodegen.Controller.Tests.Interpretation;

/// <summary>Every operation on numbers and intervals, and a check of one precision's against the outer one's.</summary>
internal static class OuterOperations
{
    private static readonly Intrinsic[] OfOne =
    [
        Intrinsic.Sqrt, Intrinsic.Exp, Intrinsic.Log, Intrinsic.Log10, Intrinsic.Sin, Intrinsic.Cos, Intrinsic.Tan,
        Intrinsic.Asin, Intrinsic.Acos, Intrinsic.Atan, Intrinsic.Sinh, Intrinsic.Cosh, Intrinsic.Tanh, Intrinsic.Abs,
        Intrinsic.Sign,
    ];

    private static readonly Intrinsic[] OfTwo = [Intrinsic.Pow, Intrinsic.Atan2, Intrinsic.Min, Intrinsic.Max];

    /// <summary>The operands: two intervals, and two numbers.</summary>
    public static Variable[] Operands { get; } =
    [
        Variable.Parameter("a", Scalar.Interval), Variable.Parameter("b", Scalar.Interval),
        Variable.Parameter("x", Scalar.Number), Variable.Parameter("y", Scalar.Number),
    ];

    public static IReadOnlyList<Op> All { get; } =
        [.. List(Operands[0].Value, Operands[1].Value, Operands[2].Value, Operands[3].Value)];

    /// <summary>Draws boxes, and operands inside them that a float can hold.</summary>
    /// <param name="run">Gives the ends of an operation's result, by its place in <see cref="All"/>.</param>
    public static void AssertOuterHolds(Func<int, Ends[], Ends> run)
    {
        var (random, outer) = (new Random(1), new OuterArithmetic());
        foreach (var (index, op) in All.Index())
        {
            var known = 0;
            for (var trial = 0; trial < 2000; trial++)
            {
                Ends[] boxes = [.. Operands.Select(_ => Box(random))];
                Ends[] operands = [.. boxes.Select((box, i) => Inside(box, Operands[i].Type.Scalar, random))];
                for (var i = 0; i < boxes.Length; i++)
                {
                    if (random.Next(20) > 0) continue;
                    boxes[i] = Arithmetic.Unknown;
                    if (random.Next(2) == 0) operands[i] = Arithmetic.Unknown;
                }

                var (bound, found) = (Evaluate(outer, op, boxes), run(index, operands));
                if (double.IsNaN(bound.Low) && double.IsNaN(bound.High)) continue;
                known++;
                if (bound.Contains(found.Low) && bound.Contains(found.High)) continue;
                Assert.Fail($"Operation {index}, {op.Kind} {op.Intrinsic}, of "
                    + $"{string.Join(", ", operands.Select(Text))} gave {Text(found)}, outside {Text(bound)}.");
            }

            Assert.InRange(known, 300, 2000);
        }
    }

    public static Ends Evaluate(Arithmetic arithmetic, Op op, Ends[] operands)
    {
        return op.Kind == OpKind.Read
            ? operands[Array.IndexOf(Operands, op.Place.Variable)]
            : arithmetic.Apply(op, Operand(0), Operand(1), Operand(2));

        Ends Operand(int i) => i < op.Operands.Count ? Evaluate(arithmetic, op.Operands[i], operands) : default;
    }

    private static string Text(Ends ends) => FormattableString.Invariant($"[{ends.Low}, {ends.High}]");

    private static IEnumerable<Op> List(Op a, Op b, Op x, Op y)
    {
        var middle = Op.Call(Scalar.Number, Intrinsic.Middle, a);
        var (sine, cosine) = (Op.Call(Intrinsic.Sin, middle), Op.Call(Intrinsic.Cos, middle));
        (Op First, Op Second)[] alike = [(a, b), (x, y)], mixed = [.. alike, (a, x), (x, a), (a, 0.1), (0.1, x)];
        return
        [
            .. from pair in mixed
               from kind in new[] { OpKind.Add, OpKind.Subtract, OpKind.Multiply, OpKind.Divide }
               select Op.AsWritten(kind, pair.First, pair.Second),
            .. from pair in alike
               from function in OfOne
               where pair.First.Type == Scalar.Number || function is not (Intrinsic.Sin or Intrinsic.Cos)
               select Op.Call(function, pair.First),
            .. from pair in alike from function in OfTwo select Op.Call(function, pair.First, pair.Second),
            .. from pair in alike
               from function in new[] { Intrinsic.IfPositive, Intrinsic.IfZero }
               select Op.Call(function, pair.First, pair.Second, -pair.Second),
            -a, a.Low, a.High, Op.Interval(-0.1, 0.3),
            IntervalLowering.Near(x), IntervalLowering.Between(-Op.Abs(x), Op.Abs(y)),
            Op.Call(Intrinsic.Square, a), Op.Call(Intrinsic.Reciprocal, a), Op.Call(Intrinsic.Hull, a, b),
            Op.Call(Intrinsic.Intersect, Op.Call(Intrinsic.Hull, a, Op.Interval(0, 0)), Op.Interval(-1, 2)),
            Op.Call(Intrinsic.Sweep, a, Op.Abs(x), b),
            Op.Call(Intrinsic.Wave, a, sine, cosine), Op.Call(Intrinsic.Wave, a, cosine, sine),
            Op.Lesser(x, y), Op.Greater(x, y), Op.Clamp(x, -1, y), Op.Call(Intrinsic.ZeroIfFinite, x),
            Op.Select((x < y) & !(a.Low >= 0), x, y), Op.Select((x <= y) | Op.Same(x, 1), a, b),
            Limit.Epsilon, Limit.Largest, Limit.Smallest, Limit.NegligibleExponent, Limit.MostCancellation,
        ];
    }

    private static Ends Box(Random random)
    {
        var first = End();
        var second =
            random.Next(3) switch { 0 => first, 1 => (float)(first + (0.1 * random.NextDouble())), _ => End() };
        return new(Math.Min(first, second), Math.Max(first, second));

        double End() => random.Next(5) == 0
            ? random.Next(-2, 3)
            : (float)((random.NextDouble() - 0.5)
                * Math.Pow(10, random.Next(6) == 0 ? random.Next(-30, 30) : random.Next(-1, 3)));
    }

    private static Ends Inside(Ends box, Scalar type, Random random)
    {
        var (first, second) = (Point(), Point());
        return type == Scalar.Number ? first : new Ends(Math.Min(first, second), Math.Max(first, second));

        double Point() =>
            random.Next(3) switch { 0 => box.Low, 1 => box.High, _ => (float)box.At(random.NextDouble()) };
    }
}
