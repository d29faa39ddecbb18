using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>theta</c> together with <c>theta_set</c>, which may supply its ranges.</summary>
internal static class ThetaSection
{
    public static (IReadOnlyList<Uncertain> Theta, ThetaSetSpec? Set) Read(
        IReadOnlyList<DeclaredName> names,
        Node? node,
        Scope scope)
    {
        var errorsBefore = scope.Reporter.ErrorCount;
        var (ellipsoidNode, inequalities) = Forms(node, names.Count, scope.Reporter);
        var ellipsoid = ellipsoidNode is null ? null : EllipsoidSection.Read(ellipsoidNode, names, scope);
        var theta = names.Select((name, i) =>
            (ellipsoidNode is null ? Uncertain.Read(name, scope) : EllipsoidSection.Element(name, ellipsoid, i, scope))
            ?? Uncertain.Known(name, scope.Graph.Zero)).ToList();
        var set = (ThetaSetSpec?)ellipsoid
            ?? (inequalities is null ? null : InequalitySection.Read(inequalities, names, scope));
        if (set is null || scope.Reporter.ErrorCount > errorsBefore) return (theta, null);

        var guess = theta.Select(element => element.Guess.Value).ToList();
        if (!set.Contains(guess))
        {
            var values = Wording.List([.. names.Select((name, i) => $"{name.Name} = {NumberText.Rounded(guess[i])}")]);
            scope.Reporter.Report(Rules.OutsideRange, set.Span,
                $"The guess ({values}) is outside theta_set. "
                + "Give each element of theta a 'guess' so that together they are inside.");
        }

        return (theta, set);
    }

    /// <summary>Allows for rounding, so that a point written on the boundary counts as inside.</summary>
    public static bool Contains(this ThetaSetSpec set, IReadOnlyList<double> point)
    {
        const double rounding = 1e-12;
        if (set is PolytopeSpec polytope)
        {
            return polytope.Normals.Rows.Select(normal => normal.Zip(point, (a, b) => a * b).ToList())
                .Zip(polytope.Offsets, (terms, offset) => terms.Sum() <= offset + (rounding * terms.Sum(Math.Abs)))
                .All(holds => holds);
        }

        var (center, shape, _) = (EllipsoidSpec)set;
        var offsets = Dense.Of(point.Count, 1, (i, _) => (point[i] - center[i]) / Math.Sqrt(shape[i, i])).Column(0);
        return offsets * shape.WithUnitDiagonal().Solve(offsets) <= 1 + rounding;
    }

    /// <summary>
    /// The short forms leave out the outer key: a bare list is the inequalities, and an ellipsoid's own keys are the
    /// ellipsoid.
    /// </summary>
    private static (Node? Ellipsoid, Node? Inequalities) Forms(Node? node, int thetaCount, Reporter reporter)
    {
        if (node is null or { IsBlank: true }) return default;
        if (thetaCount == 0)
        {
            reporter.Report(Rules.InvalidThetaSet, node.Span,
                "'theta_set' needs 'theta', which names the elements that it bounds.");
            return default;
        }

        if (node is not Mapping mapping) return (null, node);
        if (mapping.Entries.Any(entry => KeySet.Ellipsoid.Find(entry.Name) is not null)) return (node, null);
        var fields = new Fields(node, KeySet.ThetaSet, reporter);
        if (mapping.Entries.Count == 0) fields.Missing("'ellipsoid' or 'inequalities'");
        fields.Conflict("ellipsoid", "inequalities");
        return (fields["ellipsoid"], fields["ellipsoid"] is null ? fields["inequalities"] : null);
    }
}
