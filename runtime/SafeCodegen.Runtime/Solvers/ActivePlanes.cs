using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

/// <summary>
/// The point nearest to a start under the planes normal·v ≥ offset that it has been given, by the dual active-set
/// method of Goldfarb and Idnani. Planes with a label of 0 or more are those that a shortfall eases.
/// </summary>
internal sealed class ActivePlanes(int size)
{
    // A normal with less than this share of its length outside the span of the others depends on them.
    private const double Dependence = 256 * Epsilon;

    private readonly double[] _normals = new double[size * size];
    private readonly double[] _offsets = new double[size];
    private readonly double[] _multipliers = new double[size];
    private readonly int[] _labels = new int[size];

    // Normal k is Σᵢ triangle[k, i]·basis[i], over an orthonormal basis.
    private readonly double[] _basis = new double[size * size];
    private readonly double[] _triangle = new double[size * size];

    private readonly double[] _rest = new double[size];
    private readonly double[] _along = new double[size];
    private readonly double[] _shares = new double[size];

    public double[] Start { get; } = new double[size];

    public double[] Point { get; } = new double[size];

    public int Count { get; private set; }

    public int Label(int plane) => _labels[plane];

    public bool Has(int label) => Array.IndexOf(_labels, label, 0, Count) >= 0;

    /// <summary>After a conflict: whether a plane with this label is a part of it.</summary>
    public bool Opposes(int label)
    {
        for (var k = 0; k < Count; k++)
        {
            if (_labels[k] == label && _shares[k] < -Dependence) return true;
        }

        return false;
    }

    public void Restart()
    {
        Count = 0;
        Start.CopyTo(Point, 0);
    }

    /// <summary>Moves the point onto a plane that it breaks, and lets go of those that no longer hold it.</summary>
    /// <param name="normal">The plane's normal.</param>
    /// <param name="offset">Its offset.</param>
    /// <param name="label">What the caller knows it by.</param>
    /// <param name="conflict">
    /// Where it fails: the least easing that would reconcile the planes, or 0 if only rounding breaks it.
    /// </param>
    public bool TryAdd(double[] normal, double offset, int label, out double conflict)
    {
        var multiplier = 0.0;
        conflict = 0;

        // Each round but the last lets go of one plane.
        for (var round = 0; round <= size; round++)
        {
            var restSquared = Split(normal, 0);
            var isDependent = Count == size || restSquared <= Dependence * Dependence * Dot(normal, 0, normal);
            var (leaving, step) = FirstToLeave();
            if (isDependent)
            {
                conflict = EasingNeeded(offset, label);
                if (leaving < 0 || conflict == 0) return false;
            }

            var fullStep = isDependent ? double.PositiveInfinity : (offset - Dot(normal, 0, Point)) / restSquared;
            var arrives = leaving < 0 || fullStep <= step;
            if (arrives) step = fullStep;
            multiplier += step;
            for (var k = 0; k < Count; k++) _multipliers[k] = Greater(_multipliers[k] - (step * _shares[k]), 0);
            if (arrives)
            {
                Array.Copy(normal, 0, _normals, Count * size, size);
                (_offsets[Count], _multipliers[Count], _labels[Count]) = (offset, multiplier, label);
                Extend(restSquared);
                PlacePoint();
                return true;
            }

            for (var j = 0; j < size && !isDependent; j++) Point[j] += step * _rest[j];
            Remove(leaving);
        }

        return false;
    }

    /// <summary>
    /// Splits a vector into its parts along the basis and the rest, and returns the rest's squared length.
    /// </summary>
    private double Split(double[] vectors, int first)
    {
        Array.Copy(vectors, first, _rest, 0, size);
        Array.Clear(_along, 0, size);

        // The second pass removes what rounding left of the first.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var k = 0; k < Count; k++)
            {
                var along = Dot(_basis, k * size, _rest);
                _along[k] += along;
                for (var j = 0; j < size; j++) _rest[j] -= along * _basis[(k * size) + j];
            }
        }

        return Dot(_rest, 0, _rest);
    }

    /// <summary>
    /// Writes the split normal in terms of the active ones, and finds the multiplier that a step brings to 0 first.
    /// </summary>
    private (int Plane, double Step) FirstToLeave()
    {
        var largest = 0.0;
        for (var k = Count - 1; k >= 0; k--)
        {
            var share = _along[k];
            for (var later = k + 1; later < Count; later++) share -= _triangle[(later * size) + k] * _shares[later];
            _shares[k] = share / _triangle[(k * size) + k];
            largest = Greater(largest, Math.Abs(_shares[k]));
        }

        var (plane, step) = (-1, double.PositiveInfinity);
        for (var k = 0; k < Count; k++)
        {
            if (_shares[k] > Dependence * largest && _multipliers[k] / _shares[k] < step)
                (plane, step) = (k, _multipliers[k] / _shares[k]);
        }

        return (plane, step);
    }

    /// <summary>
    /// For a dependent plane. The offsets alone decide, so rounding in the point cannot feign a conflict.
    /// </summary>
    private double EasingNeeded(double offset, int label)
    {
        var (gap, terms, eased) = (offset, Math.Abs(offset), label < 0 ? 0.0 : 1);
        for (var k = 0; k < Count; k++)
        {
            gap -= _shares[k] * _offsets[k];
            terms += Math.Abs(_shares[k]) * (1 + Math.Abs(_offsets[k]));
            if (_labels[k] >= 0) eased += Math.Abs(_shares[k]);
        }

        return gap > 8 * Epsilon * terms ? gap / Greater(eased, Epsilon) : 0;
    }

    /// <summary>Adds the rest of the last split to the basis.</summary>
    private void Extend(double restSquared)
    {
        var length = _along[Count] = Math.Sqrt(restSquared);
        for (var j = 0; j < size; j++) _basis[(Count * size) + j] = _rest[j] / length;
        Array.Copy(_along, 0, _triangle, Count * size, size);
        Count++;
    }

    private void Remove(int plane)
    {
        var remaining = Count - 1;
        for (Count = plane; Count < remaining;)
        {
            var next = Count + 1;
            Array.Copy(_normals, next * size, _normals, Count * size, size);
            _offsets[Count] = _offsets[next];
            _multipliers[Count] = _multipliers[next];
            _labels[Count] = _labels[next];
            Extend(Split(_normals, Count * size));
        }
    }

    /// <summary>
    /// Computes the point afresh from the planes, as steps from a huge start would leave only rounding.
    /// </summary>
    private void PlacePoint()
    {
        Split(Start, 0);
        for (var j = 0; j < size; j++) Point[j] = Count == size ? 0 : _rest[j];
        for (var k = 0; k < Count; k++)
        {
            var move = (_offsets[k] - Dot(_normals, k * size, Point)) / _triangle[(k * size) + k];
            for (var j = 0; j < size; j++) Point[j] += move * _basis[(k * size) + j];
        }
    }

    private double Dot(double[] vectors, int first, double[] other)
    {
        var total = 0.0;
        for (var j = 0; j < size; j++) total += vectors[first + j] * other[j];
        return total;
    }
}
