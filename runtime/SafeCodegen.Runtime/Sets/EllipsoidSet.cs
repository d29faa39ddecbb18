namespace SafeCodegen.Runtime;

/// <summary>The set (θ − c)ᵀ shape⁻¹ (θ − c) ≤ 1.</summary>
public sealed class EllipsoidSet : IParameterSet
{
    private const double Rounding = 1e-14;
    private const double Slack = 1e-12;
    private const int MaxIterations = 100;

    private readonly double[] _center;
    private readonly double[] _axes;
    private readonly double[] _radii;
    private readonly double[] _alongAxes;

    /// <summary>Finds the principal axes.</summary>
    /// <param name="center">c.</param>
    /// <param name="shape">
    /// Symmetric and positive definite, row by row. Its eigenvalues are the squares of the radii.
    /// </param>
    /// <exception cref="ArgumentException">The shape has the wrong size or is not positive definite.</exception>
    public EllipsoidSet(double[] center, double[] shape)
    {
        var size = center.Length;
        Require.Length(shape.Length, size * size, nameof(shape));
        _center = [.. center];
        (_axes, _radii, _alongAxes) = (new double[shape.Length], new double[size], new double[size]);
        var factor = Cholesky(shape, size);
        Dense.SetDiagonal(_axes, size, 1);
        Dense.Diagonalize(factor, _axes, size, 1e-15, MaxIterations);
        for (var i = 0; i < size; i++) _radii[i] = Dense.Norm(factor.Row(i, size));
    }

    /// <inheritdoc/>
    public bool Contains(ReadOnlySpan<double> theta)
    {
        Require.Length(theta.Length, _center.Length, nameof(theta));
        var level = 0.0;
        for (var i = 0; i < _radii.Length; i++)
        {
            // Across a thin axis, the last digits of θ can be a large part of the radius.
            var rounding = 0.0;
            for (var j = 0; j < theta.Length; j++)
                rounding += Rounding * Math.Abs(Axis(i)[j]) * (Math.Abs(theta[j]) + Math.Abs(_center[j]));
            var relative = Math.Max(0, Math.Abs(Offset(theta, i)) - rounding) / _radii[i];
            level += relative * relative;
        }

        return level <= 1 + Slack;
    }

    /// <inheritdoc/>
    public double Support(ReadOnlySpan<double> direction)
    {
        Require.Length(direction.Length, _center.Length, nameof(direction));
        for (var i = 0; i < _radii.Length; i++) _alongAxes[i] = _radii[i] * Dense.Dot(Axis(i), direction);
        return Dense.Dot(direction, _center) + Dense.Norm(_alongAxes);
    }

    /// <inheritdoc/>
    public void Project(Span<double> theta)
    {
        Require.Length(theta.Length, _center.Length, nameof(theta));
        for (var i = 0; i < _radii.Length; i++) _alongAxes[i] = Offset(theta, i);
        if (!Require.AllFinite(_alongAxes)) return;
        var multiplier = FindMultiplier();
        if (multiplier == 0) return;
        _center.CopyTo(theta);
        for (var i = 0; i < _radii.Length; i++) Dense.AddMultiple(theta, _radii[i] * Relative(i, multiplier), Axis(i));
    }

    // Newton's method on 1/|relative| = 1, which is concave in the multiplier, so it climbs to the root and never
    // passes it.
    private double FindMultiplier()
    {
        var multiplier = 0.0;
        for (var i = 0; i < _radii.Length; i++)
            multiplier = Math.Max(multiplier, _radii[i] * (Math.Abs(_alongAxes[i]) - _radii[i]));
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            double level = 0, fall = 0;
            for (var i = 0; i < _radii.Length; i++)
            {
                var relative = Relative(i, multiplier);
                level += relative * relative;
                fall += relative * relative / (_radii[i] * _radii[i] + multiplier);
            }

            var next = multiplier + (Math.Sqrt(level) - 1) * level / fall;
            if (!(next > multiplier)) break;
            multiplier = next;
        }

        return multiplier;
    }

    // The nearest point's coordinate along an axis, as a part of that radius.
    private double Relative(int axis, double multiplier) =>
        _alongAxes[axis] / (_radii[axis] + multiplier / _radii[axis]);

    private Span<double> Axis(int axis) => _axes.Row(axis, _center.Length);

    private double Offset(ReadOnlySpan<double> theta, int axis)
    {
        var offset = 0.0;
        for (var j = 0; j < theta.Length; j++) offset += Axis(axis)[j] * (theta[j] - _center[j]);
        return offset;
    }

    private static double[] Cholesky(double[] shape, int size)
    {
        var lower = new double[shape.Length];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = shape[i * size + j] - Dense.Dot(lower.Row(i, size)[..j], lower.Row(j, size));
                if (!double.IsFinite(rest) || (i == j && rest <= 0))
                    throw new ArgumentException("The shape must be positive definite.", nameof(shape));
                lower[i * size + j] = i == j ? Math.Sqrt(rest) : rest / lower[j * size + j];
            }
        }

        return lower;
    }
}
