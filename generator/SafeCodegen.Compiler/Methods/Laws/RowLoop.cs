using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A loop over a table: a row at a time, or a vector of rows where the routine's lanes are rows.</summary>
internal static class RowLoop
{
    public static Op IsOn { get; } = Op.Read("switches[row]", Varies.ByStep | Varies.ByRow) > 0;

    /// <summary>The names that a routine with such a loop must keep free.</summary>
    public static IEnumerable<string> Locals(ControllerModel model) => ["row", "switches", .. model.ColumnLocals];

    /// <param name="needed">What the body computes, so that only the columns that it reads are fetched.</param>
    public static Closer Over(Routine code, ControllerModel model, TableModel table, IReadOnlyList<Op> needed)
    {
        var inLanes = code.Lanes == Varies.ByRow;
        var reads = new HashSet<Op>(Op.Closure(needed).SelectMany(op => op.Operands).Concat(needed));
        for (var i = 0; i < table.Spec.Columns.Count; i++)
        {
            var symbol = table.Spec.Columns[i].Symbol;
            if (!reads.Contains(model.Lowering.Of(symbol))) continue;
            Fetch(model.ColumnLocal(symbol.Name), $"Column({NumberText.Of(i)})");
            code.Name(symbol.Name, model.Lowering.Of(symbol));
        }

        Fetch("switches", "Switches");
        return code.Block("for (int row = 0; row < switches.Length; row++)");

        void Fetch(string local, string member) =>
            code.Write(inLanes ? $"ReadOnlySpan<Vector<double>> {local} = StepMath.InLanes({table.Field}.{member});"
                : $"ReadOnlySpan<double> {local} = {table.Field}.{member};");
    }
}
