using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs.Expressions;
using SafeCodegen.Compiler.Specs.Yaml;
using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Specs.Sections;

/// <summary>Reads <c>theta</c> together with <c>theta_set</c>, which may supply its ranges.</summary>
internal static class ThetaSection
{
    public static (IReadOnlyList<Uncertain> Theta, ThetaSetSpec? Set) Read(IReadOnlyList<Variable> names, Node? node, Scope scope)
    {
        var errorsBefore = scope.Reporter.ErrorCount;
        var (ellipsoidNode, inequalities) = Forms(node, names.Count, scope.Reporter);
        var ellipsoid = ellipsoidNode is null ? null : Ellipsoid(ellipsoidNode, names, scope);
        var theta = names.Select((name, i) => (ellipsoidNode is null ? Uncertain.Read(name, scope) : InEllipsoid(name, ellipsoid, i, scope))
            ?? Uncertain.Known(name, scope.Graph.Zero)).ToList();
        var set = (ThetaSetSpec?)ellipsoid ?? (inequalities is null ? null : Polytope(inequalities, names, scope));
        if (set is null || scope.Reporter.ErrorCount > errorsBefore) return (theta, null);

        var guess = theta.Select(element => element.Guess.Value).ToList();
        if (!set.Contains(guess))
        {
            var values = Wording.List([.. names.Select((name, i) => $"{name.Name} = {NumberText.Rounded(guess[i])}")]);
            scope.Reporter.Report(Rules.OutsideRange, set.Span, $"The guess ({values}) is outside theta_set. Give each element of theta a 'guess' so that together they are inside.");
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
                .Zip(polytope.Offsets, (terms, offset) => terms.Sum() <= offset + (rounding * terms.Sum(Math.Abs))).All(holds => holds);
        }

        var (center, shape, _) = (EllipsoidSpec)set;
        var offsets = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(point.Count, i => (point[i] - center[i]) / Math.Sqrt(shape[i, i]));
        return offsets * shape.WithUnitDiagonal().Solve(offsets) <= 1 + rounding;
    }

    /// <summary>The short forms leave out the outer key: a bare list is the inequalities, and an ellipsoid's own keys are the ellipsoid.</summary>
    private static (Node? Ellipsoid, Node? Inequalities) Forms(Node? node, int thetaCount, Reporter reporter)
    {
        if (node is null or { IsBlank: true }) return default;
        if (thetaCount == 0)
        {
            reporter.Report(Rules.InvalidThetaSet, node.Span, "'theta_set' needs 'theta', which names the elements that it bounds.");
            return default;
        }

        if (node is not Mapping mapping) return (null, node);
        if (mapping.Entries.Any(entry => KeySet.Ellipsoid.Find(entry.Name) is not null)) return (node, null);
        var fields = new Fields(node, KeySet.ThetaSet, reporter);
        if (mapping.Entries.Count == 0) fields.Missing("'ellipsoid' or 'inequalities'");
        fields.Conflict("ellipsoid", "inequalities");
        return (fields["ellipsoid"], fields["ellipsoid"] is null ? fields["inequalities"] : null);
    }

    private static EllipsoidSpec? Ellipsoid(Node node, IReadOnlyList<Variable> names, Scope scope)
    {
        var fields = new Fields(node, KeySet.Ellipsoid, scope.Reporter);
        var center = Vector(fields.Required("center", "[1, 0.5]"), scope.Constant);
        if (fields["radii"] is null && fields["shape"] is null) fields.Missing("'radii' or 'shape'");
        if (fields.Conflict("radii", "shape")) return null;
        var squares = Vector(fields["radii"], cell => scope.Positive(cell, "A radius")?.Pow(2));
        var shape = squares is null
            ? scope.Weight(fields["shape"], "'shape'", new(names.Count, "element of theta"))?.Value
            : new(names.Count, names.Count, (row, column) => row == column ? squares[row] : 0);
        if (squares is null || squares.All(square => square is > 0 and <= double.MaxValue)) return center is null || shape is null ? null : new(center, shape, node.Span);
        scope.Reporter.Report(Rules.UndefinedValue, fields["radii"]!.Span, "The square of a radius does not fit a double.");
        return null;

        // One number for all, a list in the order of theta, or a value by name.
        List<double>? Vector(Node? vector, Func<Node, Expr?> read)
        {
            var wanted = $"{Wording.Count(names.Count, "value")} (one per element of theta)";
            var cells = vector is Mapping byName && byName.Entries.Count == names.Count
                ? [.. scope.Reporter.ByName(vector, [.. names.Select(name => name.Name)], "an element of theta").OrderBy(pair => pair.Index).Select(pair => pair.Value)]
                : vector is Scalar ? [.. names.Select(_ => vector)] : scope.Reporter.Cells(vector, names.Count, wanted);
            var values = cells?.Select(read).OfType<Expr>().Select(value => value.Value).ToList();
            return values?.Count == names.Count ? values : null;
        }
    }

    private static Uncertain? InEllipsoid(Variable name, EllipsoidSpec? ellipsoid, int index, Scope scope)
    {
        if (ellipsoid is null) return null;
        var center = Rational.FromDouble(ellipsoid.Center[index]);
        var reach = Rational.FromDouble(Math.Sqrt(ellipsoid.Shape[index, index]));
        var box = new ExactRange(scope.Graph.Number(center - reach), scope.Graph.Number(center + reach));
        if (Uncertain.Read(name, scope, box) is not { } element) return null;

        var (given, slack) = (element.Range.Values, 1e-12 * (Math.Abs(box.Low.Value) + Math.Abs(box.High.Value)));
        if (given.Low > box.Low.Value + slack || given.High < box.High.Value - slack)
        {
            var message = $"The range {given.Describe()} of '{name.Name}' cuts the ellipsoid, which spans {box.Values.Describe()}. Leave the range out, or shrink the ellipsoid.";
            scope.Reporter.Report(Rules.InvalidThetaSet, name.Span, message);
        }

        // A wider range says nothing more, and its middle is no better a guess than the centre.
        var hasGuess = name.Value is Mapping fields && fields.Entries.Any(entry => KeySet.Unknown.Find(entry.Name) == "guess");
        return element with { Range = box, Guess = hasGuess ? element.Guess : scope.Graph.Number(center) };
    }

    private static PolytopeSpec? Polytope(Node node, IReadOnlyList<Variable> names, Scope scope)
    {
        var items = node is Sequence list ? list.Items : [node];
        scope.Reporter.CheckCount(items.Count, SpecLimits.Inequalities, "inequalities", node.Span);
        var rows = new List<(List<Expr> Normal, Expr Offset)>();
        foreach (var item in items)
        {
            if (scope.Reporter.Text(item, "an inequality such as 'a + b <= 1'") is not { } text) continue;
            var sides = ExpressionParser.Inequality(text, scope, Place.ThetaSet) ?? [];
            foreach (var excess in sides.Zip(sides.Skip(1), (smaller, larger) => smaller.Value - larger.Value))
            {
                var normal = names.Select(name => scope.Graph.Derivative(excess, name.Symbol)).ToList();
                var offset = -excess.Substitute(part => part is Symbol ? scope.Graph.Zero : null);
                var isLinear = normal.All(entry => entry.IsConstant) && scope.Zero.Holds(scope.Graph.Dot(normal, names.Select(name => name.Symbol)) - offset - excess);
                if (isLinear && normal.Any(entry => entry.Value != 0)) rows.Add((normal, offset));
                else scope.Reporter.Report(Rules.InvalidThetaSet, item.Span, "This must be linear in the elements of theta, as 'a + 2*b <= 1' is. For a round set use 'ellipsoid'.");
            }
        }

        return rows.Count == 0 ? null : new(new(rows.Count, names.Count, (row, column) => rows[row].Normal[column].Value), [.. rows.Select(row => row.Offset.Value)], node.Span);
    }
}
