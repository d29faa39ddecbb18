using MathNet.Numerics.LinearAlgebra;

namespace SafeCodegen.Runtime.Tests;

/// <summary>Slow, plain ways to the answers that the runtime finds quickly.</summary>
internal static class Reference
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    public static double[] Vector(this Random random, int length, double radius) => [.. Enumerable.Range(0, length).Select(_ => random.Between(-radius, radius))];

    public static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    public static double[] Minus(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a - b)];

    public static double Distance(double[] left, double[] right) => Math.Sqrt(Dot(Minus(left, right), Minus(left, right)));

    public static IEnumerable<int[]> Subsets(int count, int size) => size == 0
        ? [[]]
        : Enumerable.Range(0, count).SelectMany(last => Subsets(last, size - 1).Select(rest => (int[])[.. rest, last]));

    /// <summary>The nearest point at which the chosen rows hold with equality; null where they are dependent.</summary>
    public static double[]? OnFaces(double[] point, double[][] normals, double[] offsets, int[] chosen)
    {
        if (chosen.Length == 0) return point;
        var rows = Matrix<double>.Build.DenseOfRowArrays(chosen.Select(i => normals[i]));
        var gram = rows.TransposeAndMultiply(rows);
        if (Math.Abs(gram.Determinant()) < 1e-12) return null;
        var excess = Vector<double>.Build.DenseOfEnumerable(chosen.Select(i => Dot(normals[i], point) - offsets[i]));
        return Minus(point, [.. rows.TransposeThisAndMultiply(gram.Solve(excess))]);
    }

    public static long BytesAllocatedBy(Action action)
    {
        action();
        var allocated = new AllocationMeter();
        for (var i = 0; i < 100; i++) action();
        return allocated.Bytes;
    }
}
