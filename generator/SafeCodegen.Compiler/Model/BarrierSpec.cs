using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <param name="Margin">h, safe where it is not negative: of states, parameters and the table's columns.</param>
/// <param name="Alpha">Constants: one for every link, or r − 1 of them.</param>
/// <param name="Divisor">Given exactly where <paramref name="Normalize"/> says so.</param>
/// <param name="Operations">Those inside the margin, the divisor and <c>unless</c>.</param>
/// <param name="Span">The <c>keep</c> expression.</param>
public sealed record BarrierSpec(
    string Name,
    Expr Margin,
    Located<IReadOnlyList<Expr>> Alpha,
    Normalization Normalize,
    Located<Expr>? Divisor,
    BarrierTable? Table,
    IReadOnlyList<WrittenOperation> Operations,
    SourceSpan Span)
{
    /// <summary>
    /// False where <see cref="Alpha"/> was left to its default, or <see cref="ClassK"/> stands in its place.
    /// </summary>
    public bool AlphaIsGiven { get; init; }

    /// <summary>In place of <see cref="Alpha"/>: one for every link, or r − 1 of them.</summary>
    public Located<IReadOnlyList<ClassKSpec>>? ClassK { get; init; }

    /// <summary>With a backup: a margin that is not negative where the barrier need not hold.</summary>
    public Expr? Unless { get; init; }

    /// <summary>The margin that users see. It is negative only where the barrier is crossed and not excused.</summary>
    public Expr MarginOrUnless => Unless is null ? Margin : Margin.Graph.Call(Function.Max, Margin, Unless);
}

/// <summary>A class-K function as written. It is 0 at 0; that it increases is checked with the chain.</summary>
/// <param name="Value">An expression of <paramref name="Link"/> alone, which stands for h ≥ 0.</param>
public sealed record ClassKSpec(Symbol Link, Expr Value, IReadOnlyList<WrittenOperation> Operations, SourceSpan Span);

public enum Normalization
{
    Auto,
    None,
    Divisor,
}

/// <summary>An <c>each</c> table. The two sides of one <c>keep</c> share the same object.</summary>
/// <param name="Name">The barrier's name as written.</param>
public sealed record BarrierTable(string Name, IReadOnlyList<TableColumn> Columns, Matrix Rows)
{
    /// <summary>Where the compiler made it of barriers that were written out: the name of each row's.</summary>
    public IReadOnlyList<string> Members { get; init; } = [];

    /// <summary>Whether it is such a table, which the app can neither see nor change.</summary>
    public bool IsFixed => Members.Count > 0;
}

/// <param name="Range">As declared under <c>columns</c>, or else from the least to the largest value in the rows.</param>
/// <param name="Rate">Its time derivative: another column, or a parameter.</param>
public sealed record TableColumn(Symbol Symbol, ValueRange Range, bool RangeIsDeclared, Symbol? Rate)
{
    /// <summary>The most that a value which the app sets can be off.</summary>
    public double Error { get; init; }

    /// <summary>The most that it changes a second, beyond its rate.</summary>
    public double Drift { get; init; }
}
