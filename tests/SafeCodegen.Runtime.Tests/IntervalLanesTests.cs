using System.Numerics;
using System.Reflection;

namespace SafeCodegen.Runtime.Tests;

public class IntervalLanesTests
{
    private static readonly double[] Special =
        [0, -0.0, 1, -1, 2, 1e-200, -1e-200, 1e200, -1e200, double.PositiveInfinity, double.NegativeInfinity, double.NaN];

    private static MethodInfo[] Operations =>
        [.. typeof(IntervalLanes).GetMethods(BindingFlags.Public | BindingFlags.Static).Where(method => method.Name != nameof(IntervalLanes.Select))];

    [Fact]
    public void Every_operation_gives_the_ends_that_one_interval_gets()
    {
        var random = new Random(1);
        foreach (var operation in Operations)
        {
            var types = operation.GetParameters().Select(Plain).ToArray();
            var scalar = ScalarOf(operation)!;
            for (var trial = 0; trial < 1500; trial++)
            {
                var arguments = types.Select(type => Draw(type, random)).ToArray();
                var result = operation.Invoke(null, arguments)!;
                for (var lane = 0; lane < Vector<double>.Count; lane++)
                {
                    var own = arguments.Select(argument => LaneOf(argument, lane)).ToArray();
                    var (expected, actual) = (scalar.Invoke(null, own)!, LaneOf(result, lane));
                    Assert.True(Ends(expected).SequenceEqual(Ends(actual)), $"{scalar}({string.Join(", ", own)}) is {expected}, not {actual}.");
                }
            }
        }
    }

    /// <summary>Generated code makes a sine and a cosine of <c>Wave</c>, and an exact number of the constructor.</summary>
    [Fact]
    public void Every_operation_of_an_interval_has_a_form_in_lanes() => Assert.Equal(
        [nameof(Interval.Cos), nameof(Interval.Exactly), nameof(Interval.Sin)],
        typeof(Interval).GetMethods(BindingFlags.Public | BindingFlags.Static).Except(Operations.Select(ScalarOf)).Select(method => method!.Name).Order());

    private static MethodInfo? ScalarOf(MethodInfo operation) => typeof(Interval).GetMethod(
        operation.Name,
        [.. operation.GetParameters().Select(parameter => Plain(parameter) == typeof(IntervalLanes) ? typeof(Interval) : typeof(double))]);

    private static Type Plain(ParameterInfo parameter) => parameter.ParameterType.GetElementType() ?? parameter.ParameterType;

    private static object Draw(Type type, Random random)
    {
        if (type == typeof(double)) return Number();
        Vector<double> first = Numbers(), second = Numbers();
        if (type == typeof(Vector<double>)) return first;
        var isReversed = Vector.LessThan(second, first);
        return new IntervalLanes(Vector.ConditionalSelect(isReversed, second, first), Vector.ConditionalSelect(isReversed, first, second));

        double Number() => random.Next(3) == 0 ? Special[random.Next(Special.Length)] : (random.NextDouble() * 6) - 3;

        Vector<double> Numbers() => new([.. Enumerable.Range(0, Vector<double>.Count).Select(_ => Number())]);
    }

    private static object LaneOf(object value, int lane) => value switch
    {
        IntervalLanes intervals => intervals[lane],
        Vector<double> numbers => numbers[lane],
        _ => value,
    };

    private static double[] Ends(object value) => value is Interval interval ? [interval.Low, interval.High] : [(double)value];
}
