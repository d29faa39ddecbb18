using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>One side of a matrix: so many, one for each <paramref name="Per"/>.</summary>
internal readonly record struct Extent(int Count, string Per);

/// <summary>
/// Reads lists and matrices of a known size, in YAML's form or MATLAB's. The size settles what <c>[a -b]</c> means.
/// </summary>
internal static class Grids
{
    public static IReadOnlyList<Node>? Cells(this Reporter reporter, Node? node, int count, string wanted)
    {
        if (node is not Sequence list)
        {
            if (node is TextNode && count == 1) return [node];
            if (node is not null) reporter.WrongKind(node, wanted);
            return null;
        }

        var cells = list.Items.Count == count && !MatlabCells.HasSemicolon(list) ? list.Items : MatlabCells.Cells(list);
        if (cells.Count == count) return cells;
        reporter.WrongCount(cells, count, list.Span,
            $"Expected {wanted}, but found {Wording.Count(cells.Count, "value")}.");
        return null;
    }

    /// <summary>Null after an error; the cells of well-sized rows are checked all the same.</summary>
    public static IReadOnlyList<IReadOnlyList<Written>>? Grid(
        this Scope scope,
        Node? node,
        string name,
        Extent rows,
        Extent columns,
        Site site)
    {
        if (node is null) return null;
        var reporter = scope.Reporter;
        var size = $"{name} needs {Wording.Count(rows.Count, "row")} (one per {rows.Per}) of "
            + $"{Wording.Count(columns.Count, "value")} (one per {columns.Per})";
        if (node is not Sequence && (rows.Count, columns.Count, node) is not (1, 1, TextNode))
        {
            reporter.WrongKind(node, $"a matrix ({size})");
            return null;
        }

        var written = node is Sequence list ? Rows(list, rows.Count, columns.Count) : [node];
        if (written.Count != rows.Count)
        {
            reporter.WrongCount(written, rows.Count, node.Span,
                $"{size}, but it has {Wording.Count(written.Count, "row")}.");
        }

        // Rows that are all too long or too short are one mistake.
        var lengths = written
            .Select(row => row is Sequence cells && cells.Items.Count != columns.Count
                ? MatlabCells.Cells(cells).Count
                : columns.Count)
            .Distinct().ToList();
        var isOneMistake = lengths is [var length] && length != columns.Count;
        if (isOneMistake && written.Count != rows.Count) return null;
        var wanted = $"a row of {name} with {Wording.Count(columns.Count, "value")} (one per {columns.Per})";
        var grid = written.Take(isOneMistake ? 1 : written.Count)
            .Select(row => reporter.Cells(row, columns.Count, wanted))
            .Select(cells => cells?.Select(cell => scope.Expression(cell, site)).ToList())
            .ToList();
        return grid.Count != rows.Count || grid.Any(row => row is null || row.Contains(null))
            ? null
            : [.. grid.Select(row => row!.ConvertAll(cell => cell!))];
    }

    public static IReadOnlyList<IReadOnlyList<Expr>> ToExpressions(this IReadOnlyList<IReadOnlyList<Written>> grid) =>
        [.. grid.Select(row => row.Select(cell => cell.Value).ToList())];

    public static Matrix? Numbers(this Scope scope, Node? node, string name, Extent rows, Extent columns) =>
        scope.Grid(node, name, rows, columns, Site.Constant) is { } grid
            ? new(rows.Count, columns.Count, (row, column) => grid[row][column].Value.Value)
            : null;

    /// <summary>Whether a list is written as rows, and not as one vector.</summary>
    public static bool HasRows(this Sequence list, int size) =>
        list.Items.Any(item => item is Sequence)
            || (MatlabCells.Cells(list).Count > size && (MatlabCells.HasSemicolon(list) || Lines(list).Count == size));

    private static IReadOnlyList<Node> Rows(Sequence list, int rowCount, int columnCount)
    {
        if (list.Items.Any(item => item is not TextNode)) return list.Items;
        if (MatlabCells.HasSemicolon(list)) return [.. MatlabCells.Rows(list).Select(AsRow)];
        if (rowCount == 1) return [list];
        if (columnCount == 1) return list.Items.Count == rowCount ? list.Items : MatlabCells.Cells(list);
        return Lines(list);
    }

    private static List<Sequence> Lines(Sequence list) =>
        [.. MatlabCells.Cells(list).GroupBy(cell => cell.Span.Line).Select(line => AsRow([.. line]))];

    private static Sequence AsRow(IReadOnlyList<Node> cells)
    {
        var last = cells[cells.Count - 1].Span;
        return new(cells, cells[0].Span with { EndLine = last.EndLine, EndColumn = last.EndColumn });
    }

    /// <summary>Blames decimal commas where they would explain the count.</summary>
    private static void WrongCount(
        this Reporter reporter,
        IReadOnlyList<Node> cells,
        int count,
        SourceSpan span,
        string message)
    {
        var tails = cells.OfType<TextNode>().Where(cell => cell.FollowsDigitAndComma).ToList();
        var doubt = tails.Count > 0 && cells.Count > count ? " If a comma here is a decimal comma, write a point." : "";
        if (tails.Count > 0 && cells.Count - tails.Count == count)
            reporter.Report(Rules.DecimalComma, tails[0].Span, YamlMistakes.DecimalComma);
        else
            reporter.Report(Rules.WrongDimensions, span, message + doubt);
    }
}
