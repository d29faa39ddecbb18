using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A squared length in Θ and one in L, kept apart because each has its own adaptation rate.</summary>
internal readonly record struct SquaredSize(double Theta, double Lambda)
{
    public double Total => Theta + Lambda;
}

/// <summary>How large Θ and L are.</summary>
/// <param name="FromGuess">The farthest that the truth can be from the guesses.</param>
internal sealed record UncertaintySize(SquaredSize FromGuess, SquaredSize Diameter, Matrix? Vertices)
{
    public UncertaintyDesign Design => new(FromGuess.Total, Diameter.Total, Vertices);

    public static UncertaintySize? Of(MatchedForm plant, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var box = new UncertaintySize(
            new(Farthest(plant.Theta), Farthest(plant.Lambda)), new(Diagonal(plant.Theta), Diagonal(plant.Lambda)), null);
        double[] guess = [.. plant.Theta.Select(theta => theta.Guess)];
        try
        {
            return plant.ThetaSet switch
            {
                EllipsoidSpec set => box.WithTheta(Ellipsoid.FarthestSquared(set, guess), Ellipsoid.DiameterSquared(set)),
                PolytopeSpec set => OfPolytope(set),
                _ => box,
            };
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, plant.ThetaSet!.Span,
                $"This set is too large: {limit.Message}. Use the ranges alone, or an ellipsoid.");
            return null;
        }

        UncertaintySize? OfPolytope(PolytopeSpec set)
        {
            var vertices = Polytope.Vertices(set, [.. plant.Theta.Select(theta => theta.Range)], cancellation);
            if (vertices.Count == 0)
            {
                diagnostics.Report(Rules.UnusableThetaSet, set.Span,
                    "No θ within the ranges meets all of these inequalities. Check their directions, or widen the ranges.");
                return null;
            }

            var table = new Matrix(vertices.Count, guess.Length, (row, i) => vertices[row][i]);
            return box.WithTheta(FarthestFrom(guess), vertices.Max(FarthestFrom)) with { Vertices = table };

            double FarthestFrom(double[] point)
            {
                cancellation.ThrowIfCancellationRequested();
                return vertices.Max(vertex => DistanceSquared(vertex, point));
            }
        }
    }

    private static double Farthest(IEnumerable<EstimateSpec> box) =>
        box.Select(side => Math.Max(side.Guess - side.Range.Low, side.Range.High - side.Guess)).Sum(far => far * far);

    private static double Diagonal(IEnumerable<EstimateSpec> box) => box.Sum(side => side.Range.Width * side.Range.Width);

    private static double DistanceSquared(double[] a, double[] b)
    {
        var total = 0.0;
        for (var i = 0; i < a.Length; i++) total += (a[i] - b[i]) * (a[i] - b[i]);
        return total;
    }

    private UncertaintySize WithTheta(double fromGuess, double diameter) =>
        this with { FromGuess = FromGuess with { Theta = fromGuess }, Diameter = Diameter with { Theta = diameter } };
}
