using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

internal static class Ellipsoid
{
    public static double DiameterSquared(EllipsoidSpec set) => 4 * set.Shape.ToDense().Spectrum().D.Diagonal().Maximum();

    /// <summary>
    /// The largest |θ − point|² over the set. With squared semi-axes s_i, and d the point's offset along them, it is
    /// the least value of ν + Σ d_i² ν/(ν − s_i) over ν above every s_i. That dual is convex and has no gap, and any ν
    /// gives an upper bound.
    /// </summary>
    public static double FarthestSquared(EllipsoidSpec set, IReadOnlyList<double> point)
    {
        var spectrum = set.Shape.ToDense().Spectrum();
        var offset = spectrum.EigenVectors.Transpose() * Dense.Of(point.Count, 1, (i, _) => point[i] - set.Center[i]);
        var longest = spectrum.D.Diagonal().Maximum();
        var axes = spectrum.D.Diagonal()
            .Select((size, i) => (Size: size, Offset: offset[i, 0] * offset[i, 0]))
            .Where(axis => axis.Offset > 0)
            .ToList();

        // The search is on ν − longest, which keeps its digits where the answer is close to that pole.
        var (low, high) = (0.0, Math.Sqrt(axes.Sum(axis => axis.Offset * axis.Size)));
        for (var i = 0; i < 100; i++)
        {
            var middle = (low + high) / 2;
            var fall = axes.Sum(axis => axis.Offset * axis.Size / PortableMath.Pow(longest - axis.Size + middle, 2));
            if (fall > 1) low = middle;
            else high = middle;
        }

        return (longest + high) * (1 + axes.Sum(axis => axis.Offset / (longest - axis.Size + high)));
    }
}
