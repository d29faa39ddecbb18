using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>The least of a value over a table's rows that are on. Make it before the loop over them.</summary>
/// <param name="most">What it gives where no row is below that.</param>
internal sealed class RowMinimum(Routine code, Table table, string name, Op most)
{
    private readonly Cell _least = code.Declare("least of " + name + "s", most);

    /// <summary>After the loop. It is −∞ where a row's value was NaN.</summary>
    public Op Value => _least.Value;

    /// <summary>The same, but NaN where it is not finite.</summary>
    public Op ValueOrNaN => Value + Op.Call(Intrinsic.ZeroIfFinite, Value);

    /// <summary>Takes in the current row's value, and gives it as it counts: see <see cref="Table.IfOn"/>.</summary>
    /// <param name="watched">Where this is not finite, the value counts as NaN.</param>
    public Op Take(Op value, Op? watched = null)
    {
        var counted =
            code.Let(name, table.IfOn(watched is null ? value : value + Op.Call(Intrinsic.ZeroIfFinite, watched)));
        _least.Value = Op.Lesser(_least.Value, counted);
        return counted;
    }
}
