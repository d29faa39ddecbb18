using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads a <c>theta_set</c> that is a list of linear inequalities.</summary>
internal static class InequalitySection
{
    private const string NotLinear = "This must be linear in the elements of theta, as 'a + 2*b <= 1' is. "
        + "For a round set use 'ellipsoid'.";

    /// <summary>Null where no inequality could be read.</summary>
    public static PolytopeSpec? Read(Node node, IReadOnlyList<DeclaredName> names, Scope scope)
    {
        var items = node is Sequence list ? list.Items : [node];
        scope.Reporter.CheckCount(items.Count, SpecLimits.Inequalities, "inequalities", node.Span);
        var theta = names.Select(name => name.Symbol).ToList();
        var rows = new List<AffineForm>();
        foreach (var item in items)
        {
            if (scope.Reporter.Text(item, "an inequality such as 'a + b <= 1'") is not { } text) continue;
            var sides = ExpressionParser.Inequality(text, scope, Site.ThetaSet) ?? [];
            foreach (var excess in sides.Zip(sides.Skip(1), (smaller, larger) => smaller.Value - larger.Value))
            {
                var form = AffineForm.Of(excess, theta, scope.Zero);
                if (form is not null && form.Slopes.Any(slope => slope.Value != 0)) rows.Add(form);
                else scope.Reporter.Report(Rules.InvalidThetaSet, item.Span, NotLinear);
            }
        }

        return rows.Count == 0
            ? null
            : new(new(rows.Count, names.Count, (row, column) => rows[row].Slopes[column].Value),
                [.. rows.Select(row => (-row.Offset).Value)], node.Span);
    }
}
