namespace SafeCodegen.Runtime;

/// <summary>The little linear algebra that the sets and SMID need. Matrices are row-major.</summary>
internal static class Dense
{
    public static Span<double> Row(this double[] matrix, int row, int width) => matrix.AsSpan(row * width, width);

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++) sum += left[i] * right[i];
        return sum;
    }

    public static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (var i = 0; i < target.Length; i++) target[i] += factor * source[i];
    }

    /// <summary>The length, without overflow or underflow in the squares.</summary>
    public static double Norm(ReadOnlySpan<double> vector)
    {
        double largest = 0, sum = 0;
        foreach (var value in vector) largest = Math.Max(largest, Math.Abs(value));
        if (largest == 0 || !double.IsFinite(largest)) return largest;
        foreach (var value in vector) sum += value / largest * (value / largest);
        return largest * Math.Sqrt(sum);
    }

    public static void SetDiagonal(double[] matrix, int size, double value)
    {
        Array.Clear(matrix, 0, matrix.Length);
        for (var i = 0; i < size; i++) matrix[i * size + i] = value;
    }

    /// <summary>
    /// One-sided Jacobi. Turns pairs of rows of a factor until the cosine between any two is under the tolerance, and
    /// turns the axes along. Where factor = axes·S before, the axes end as the eigenvectors of S·Sᵀ, and the factor's
    /// row lengths as the roots of its eigenvalues.
    /// </summary>
    public static void Diagonalize(double[] factor, double[] axes, int size, double tolerance, int maxSweeps)
    {
        var turned = true;
        for (var sweep = 0; sweep < maxSweeps && turned; sweep++)
        {
            turned = false;
            for (var i = 0; i < size; i++)
            {
                for (var j = i + 1; j < size; j++)
                {
                    Span<double> first = factor.Row(i, size), second = factor.Row(j, size);
                    double firstSquare = Dot(first, first), secondSquare = Dot(second, second);
                    var overlap = Dot(first, second);
                    if (!(overlap * overlap > tolerance * tolerance * firstSquare * secondSquare)) continue;
                    var gap = (firstSquare - secondSquare) / 2;
                    var radius = Math.Sqrt(gap * gap + overlap * overlap);
                    var tangent = (gap < 0 ? -overlap : overlap) / (Math.Abs(gap) + radius);
                    var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
                    Rotate(first, second, cosine, cosine * tangent);
                    Rotate(axes.Row(i, size), axes.Row(j, size), cosine, cosine * tangent);
                    turned = true;
                }
            }
        }
    }

    public static void Rotate(Span<double> first, Span<double> second, double cosine, double sine)
    {
        for (var i = 0; i < first.Length; i++)
            (first[i], second[i]) = (cosine * first[i] + sine * second[i], cosine * second[i] - sine * first[i]);
    }
}
