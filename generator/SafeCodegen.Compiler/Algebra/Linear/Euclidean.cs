namespace SafeCodegen.Compiler.Algebra;

internal static class Euclidean
{
    public static double Dot(double[] a, double[] b)
    {
        var total = 0.0;
        for (var i = 0; i < a.Length; i++) total += a[i] * b[i];
        return total;
    }

    public static double Length(double[] vector) => Math.Sqrt(Dot(vector, vector));

    /// <summary>from + length·direction.</summary>
    public static double[] Moved(double[] from, double length, double[] direction)
    {
        var to = new double[from.Length];
        for (var i = 0; i < to.Length; i++) to[i] = from[i] + (length * direction[i]);
        return to;
    }
}
