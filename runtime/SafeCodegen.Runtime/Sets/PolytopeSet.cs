namespace SafeCodegen.Runtime;

/// <summary>The bounded set normal·θ ≤ offset, for each of a list of inequalities.</summary>
public sealed class PolytopeSet : IParameterSet
{
    private const double Rounding = 1e-13;

    // A pass leaves an error of about 1e-16 of the distance that it covered, so this many arrive from any double.
    private const int MaxPasses = 24;

    private readonly int _dimension;
    private readonly double[] _vertices;
    private readonly double[] _normals;
    private readonly double[] _offsets;
    private readonly double[] _slack;
    private readonly ActiveFaces _active;

    /// <summary>
    /// Takes both descriptions of one polytope: the vertices give its support, and the inequalities its projection.
    /// </summary>
    /// <param name="dimension">p, the length of θ.</param>
    /// <param name="vertices">One row for each vertex.</param>
    /// <param name="normals">One row for each inequality, of any length.</param>
    /// <param name="offsets">One for each inequality.</param>
    /// <exception cref="ArgumentException">The sizes do not agree, or there is no vertex.</exception>
    public PolytopeSet(int dimension, double[] vertices, double[] normals, double[] offsets)
    {
        if (dimension < 1 || vertices.Length == 0 || vertices.Length % dimension != 0)
        {
            throw new ArgumentException(
                "There must be at least one vertex, and a number for each dimension of each.", nameof(vertices));
        }

        Require.Length(normals.Length, offsets.Length * dimension, nameof(normals));
        (_dimension, _vertices, _normals, _offsets) = (dimension, [.. vertices], [.. normals], [.. offsets]);
        (_slack, _active) = (new double[offsets.Length], new(dimension, _normals));

        var extent = new double[dimension];
        for (var i = 0; i < vertices.Length; i++)
            extent[i % dimension] = Math.Max(extent[i % dimension], Math.Abs(vertices[i]));
        for (var face = 0; face < offsets.Length; face++)
        {
            var normal = _normals.Row(face, dimension);
            var length = Dense.Norm(normal);
            if (length == 0) continue;
            _offsets[face] /= length;
            for (var j = 0; j < dimension; j++)
            {
                normal[j] /= length;
                _slack[face] += Rounding * Math.Abs(normal[j]) * extent[j];
            }
        }
    }

    /// <inheritdoc/>
    public bool Contains(ReadOnlySpan<double> theta)
    {
        Require.Length(theta.Length, _dimension, nameof(theta));
        return Require.AllFinite(theta) && MostViolated(theta) < 0;
    }

    /// <inheritdoc/>
    public double Support(ReadOnlySpan<double> direction)
    {
        Require.Length(direction.Length, _dimension, nameof(direction));
        var largest = double.NegativeInfinity;
        for (var start = 0; start < _vertices.Length; start += _dimension)
            largest = Math.Max(largest, Dense.Dot(direction, _vertices.AsSpan(start, _dimension)));
        return largest;
    }

    /// <inheritdoc/>
    public void Project(Span<double> theta)
    {
        Require.Length(theta.Length, _dimension, nameof(theta));
        for (var pass = 0; pass < MaxPasses && Require.AllFinite(theta); pass++)
        {
            var face = MostViolated(theta);
            if (face < 0) return;
            _active.Clear();
            // The method ends after finitely many steps; the count only stops rounding from making it cycle.
            var stepsLeft = 8 * (_offsets.Length + _dimension);
            while (face >= 0 && stepsLeft-- > 0 && _active.TryAdd(face, _offsets[face], theta))
                face = MostViolated(theta);
        }
    }

    private int MostViolated(ReadOnlySpan<double> theta)
    {
        var (worst, largest) = (-1, 0.0);
        for (var face = 0; face < _offsets.Length; face++)
        {
            var excess = Dense.Dot(theta, _normals.Row(face, _dimension)) - _offsets[face] - _slack[face];
            if (excess > largest) (worst, largest) = (face, excess);
        }

        return worst;
    }
}
