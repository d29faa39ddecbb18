namespace SafeCodegen.Runtime;

/// <summary>
/// The working set of a dual active-set projection (Goldfarb and Idnani, 1983): independent faces that the point lies
/// on, each with a multiplier that is at least 0. The point is always the nearest one that those faces allow.
/// </summary>
internal sealed class ActiveFaces(int dimension, double[] unitNormals)
{
    private const double LeastIndependence = 1e-14;

    // Normals = triangle·basis, with orthonormal rows in the basis. Each has one more row, for the face that is
    // entering.
    private readonly double[] _basis = new double[(dimension + 1) * dimension];
    private readonly double[] _triangle = new double[(dimension + 1) * (dimension + 1)];
    private readonly int[] _faces = new int[dimension];
    private readonly double[] _multipliers = new double[dimension];
    private readonly double[] _shares = new double[dimension];
    private int _count;

    public void Clear() => _count = 0;

    /// <summary>
    /// Moves the point onto a face that it violates, and lets go of the faces that stop pushing. False where only
    /// rounding is left.
    /// </summary>
    public bool TryAdd(int face, double offset, Span<double> point)
    {
        var multiplier = 0.0;
        while (true)
        {
            var independence = Orthogonalize(face, _count);
            var excess = Dense.Dot(point, unitNormals.Row(face, dimension)) - offset;
            var toFace = independence > 0 ? excess / (independence * independence) : double.PositiveInfinity;
            var (leaving, step) = FirstToLeave(toFace);
            if (!double.IsFinite(step)) return false;

            Dense.AddMultiple(point, -step * independence, _basis.Row(_count, dimension));
            Dense.AddMultiple(_multipliers.AsSpan(0, _count), -step, _shares);
            multiplier += step;
            if (leaving < 0)
            {
                (_faces[_count], _multipliers[_count]) = (face, multiplier);
                _count++;
                return true;
            }

            _count--;
            for (var i = leaving; i < _count; i++)
            {
                (_faces[i], _multipliers[i]) = (_faces[i + 1], _multipliers[i + 1]);
                Orthogonalize(_faces[i], i);
            }
        }
    }

    // Writes the entering normal as shares of the active ones; a multiplier falls at the rate of its share.
    private (int Leaving, double Step) FirstToLeave(double fullStep)
    {
        var (leaving, step) = (-1, fullStep);
        for (var i = _count - 1; i >= 0; i--)
        {
            var share = Triangle(_count)[i];
            for (var later = i + 1; later < _count; later++) share -= _shares[later] * Triangle(later)[i];
            share = _shares[i] = share / Triangle(i)[i];
            if (share > LeastIndependence && _multipliers[i] < step * share)
                (leaving, step) = (i, _multipliers[i] / share);
        }

        return (leaving, step);
    }

    // Gram-Schmidt, twice over, as once is not enough for faces that are nearly parallel. Returns the length of what is
    // left.
    private double Orthogonalize(int face, int row)
    {
        var rest = _basis.Row(row, dimension);
        unitNormals.Row(face, dimension).CopyTo(rest);
        Triangle(row).Clear();
        for (var i = 0; i < 2 * row; i++)
        {
            var earlier = _basis.Row(i % row, dimension);
            var overlap = Dense.Dot(rest, earlier);
            Triangle(row)[i % row] += overlap;
            Dense.AddMultiple(rest, -overlap, earlier);
        }

        var length = Dense.Norm(rest);
        if (row == dimension || length < LeastIndependence) return 0;
        foreach (ref var value in rest) value /= length;
        return Triangle(row)[row] = length;
    }

    private Span<double> Triangle(int row) => _triangle.Row(row, dimension + 1);
}
