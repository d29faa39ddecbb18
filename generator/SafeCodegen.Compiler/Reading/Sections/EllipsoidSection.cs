using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads a <c>theta_set</c> that is an ellipsoid.</summary>
internal static class EllipsoidSection
{
    /// <summary>Null after an error.</summary>
    public static EllipsoidSpec? Read(Node node, IReadOnlyList<DeclaredName> names, Scope scope)
    {
        var fields = new Fields(node, KeySet.Ellipsoid, scope.Reporter);
        var center = Vector(fields.Required("center", "[1, 0.5]"), scope.Constant);
        if (fields["radii"] is null && fields["shape"] is null) fields.Missing("'radii' or 'shape'");
        if (fields.Conflict("radii", "shape")) return null;
        var squares = Vector(fields["radii"], cell => scope.Positive(cell, "A radius")?.Pow(2));
        var shape = squares is null
            ? scope.Weight(fields["shape"], "'shape'", new(names.Count, "element of theta"))?.Value
            : new(names.Count, names.Count, (row, column) => row == column ? squares[row] : 0);
        if (squares is null || squares.All(square => square is > 0 and <= double.MaxValue))
            return center is null || shape is null ? null : new(center, shape, node.Span);
        scope.Reporter.Report(Rules.UndefinedValue, fields["radii"]!.Span, "The square of a radius does not fit a double.");
        return null;

        // One number for all, a list in the order of theta, or a value by name.
        List<double>? Vector(Node? vector, Func<Node?, Expr?> read)
        {
            var wanted = $"{Wording.Count(names.Count, "value")} (one per element of theta)";
            var cells = vector switch
            {
                Mapping when vector.HasEntries(names.Count) =>
                    scope.Reporter.InOrder(vector, [.. names.Select(name => name.Name)], "an element of theta"),
                TextNode => [.. names.Select(_ => vector)],
                _ => scope.Reporter.Cells(vector, names.Count, wanted),
            };
            var values = cells?.Select(read).OfType<Expr>().Select(value => value.Value).ToList();
            return values?.Count == names.Count ? values : null;
        }
    }

    /// <summary>An element of theta, whose range is the box around the ellipsoid.</summary>
    public static Uncertain? Element(DeclaredName name, EllipsoidSpec? ellipsoid, int index, Scope scope)
    {
        if (ellipsoid is null) return null;
        var center = Rational.FromDouble(ellipsoid.Center[index]);
        var halfWidth = Rational.FromDouble(Math.Sqrt(ellipsoid.Shape[index, index]));
        var box = new ExactRange(scope.Graph.Number(center - halfWidth), scope.Graph.Number(center + halfWidth));
        if (Uncertain.Read(name, scope, box) is not { } element) return null;

        var (given, slack) = (element.Range.Values, 1e-12 * (Math.Abs(box.Low.Value) + Math.Abs(box.High.Value)));
        if (given.Low > box.Low.Value + slack || given.High < box.High.Value - slack)
        {
            var message = $"The range {given.Describe()} of '{name.Name}' cuts the ellipsoid, "
                + $"which spans {box.Values.Describe()}. Leave the range out, or shrink the ellipsoid.";
            scope.Reporter.Report(Rules.InvalidThetaSet, name.Span, message);
        }

        // A wider range says nothing more, and its middle is no better a guess than the centre.
        var hasGuess = name.Value is Mapping fields
            && fields.Entries.Any(entry => KeySet.Unknown.Find(entry.Name) == "guess");
        return element with { Range = box, Guess = hasGuess ? element.Guess : scope.Graph.Number(center) };
    }
}
