using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>The linear algebra that the laws are written in.</summary>
internal static class Vectors
{
    public static Op[] Times(this Matrix matrix, IReadOnlyList<Op> vector) => [.. matrix.Rows.Select(row => Op.Dot(row, vector))];

    public static Op[] Each(int count, Func<int, Op> element) => [.. Enumerable.Range(0, count).Select(element)];

    public static Op[] Plus(this IEnumerable<Op> left, IEnumerable<Op> right) => [.. left.Zip(right, (a, b) => a + b)];

    public static Op[] Minus(this IEnumerable<Op> left, IEnumerable<Op> right) => [.. left.Zip(right, (a, b) => a - b)];

    public static Op[] Values(this IEnumerable<Cell> cells) => [.. cells.Select(cell => cell.Value)];

    public static void Assign(this IReadOnlyList<Cell> cells, IReadOnlyList<Op> values)
    {
        for (var i = 0; i < cells.Count; i++) cells[i].Value = values[i];
    }

    public static Cell[] DeclareAll(this Routine code, IEnumerable<string> names, IEnumerable<Op> values) => [.. names.Zip(values, code.Declare)];
}
