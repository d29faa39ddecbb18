using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads a robot's lengths and names. Each gives null after an error, and for what was left out.</summary>
internal static class RobotValues
{
    /// <summary>
    /// A URDF's name as a spec's: <c>arm/joint-1</c> is <c>arm_joint_1</c>, and <c>1</c> is <c>_1</c>.
    /// </summary>
    public static string AsName(string written)
    {
        var name = new string([.. written.Select(letter => Identifier.CanContinue(letter) ? letter : '_')]);
        if (!Identifier.CanStart(name[0])) name = "_" + name;
        return Functions.Names.Contains(name) || name is "t" or "pi" or "π" ? name + "_" : name;
    }

    /// <summary>The index of a link or a joint, by the URDF's name or by <see cref="AsName"/> of that.</summary>
    public static int? Find(this Reporter reporter, Node? node, IEnumerable<string> urdfNames, string what)
    {
        if (reporter.Text(node, $"the name of {what}") is not { } written) return null;
        List<string> names = [.. urdfNames];
        if (names.IndexOf(written.Text) is >= 0 and var exact) return exact;
        if (names.FindIndex(name => AsName(name) == written.Text) is >= 0 and var mended) return mended;
        reporter.Report(Rules.UnknownName, written.Span,
            $"{Wording.Quote(written.Text)} is not {what}. {Wording.Suggest(written.Text, names)}");
        return null;
    }

    public static double? Amount(this Scope scope, Node? node)
    {
        var value = scope.Constant(node)?.Value;
        if (!(Math.Abs(value ?? 0) > RobotLimits.Number)) return value;
        scope.Reporter.Limit(node!.Span, Say($"a robot's numbers are within ±{RobotLimits.Number}"));
        return null;
    }

    public static double? NotNegative(this Scope scope, Node? node, string what)
    {
        var value = scope.Amount(node);
        if (value is not < 0) return value;
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span, $"{what} must not be negative.");
        return null;
    }

    /// <summary>A range whose ends are amounts.</summary>
    public static ValueRange? Amounts(this Scope scope, Node? node, bool mayBePoint) =>
        scope.Range(node, mayBePoint)?.Values is { } range
            && scope.RangeEnds(node)!.All(end => scope.Amount(end) is not null)
            ? range
            : null;

    public static Vec3? Point(this Scope scope, Node? node) =>
        scope.Reporter.Cells(node, 3, "three numbers, [x, y, z]")?.Select(scope.Amount)
            .ToList() is [{ } x, { } y, { } z]
            ? new(x, y, z)
            : null;

    /// <summary>Rows of x, y, z and a radius, less those that have an error.</summary>
    public static List<Ball> Balls(this Scope scope, Node node, int most)
    {
        if (node is not Sequence list)
        {
            scope.Reporter.WrongKind(node, "a list of spheres, each [x, y, z, radius]");
            return [];
        }

        scope.Reporter.CheckCount(list.Items.Count, most, "spheres", node.Span);
        return [.. list.Items.Select(Row).OfType<Ball>()];

        Ball? Row(Node row) =>
            scope.Reporter.Cells(row, 4, "a sphere, [x, y, z, radius]") is { } cells
            && cells.Take(3).Select(scope.Amount).ToList() is [{ } x, { } y, { } z]
            && scope.NotNegative(cells[3], "A radius") is { } radius
                ? new(new(x, y, z), radius)
                : null;
    }
}
