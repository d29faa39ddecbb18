using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// The part of each row's need that gives way in a conflict: its buffers, and what it asks beyond not falling where a
/// link is negative. Only a step that needs the general solver works it out.
/// </summary>
internal sealed class RowComforts<T>
{
    private readonly Variable _values;
    private readonly List<Procedure> _parts;

    /// <param name="comfortOf">Of a barrier, at the routine's state and the current row of its table.</param>
    public RowComforts(ControllerFrame frame, RowLayout<T> layout, Func<Routine, T, Op> comfortOf)
    {
        _values = frame.Module.Scratch("Comforts", layout.Array);
        _parts = [.. layout.Groups.Select(placed =>
        {
            var (group, start) = placed;
            var code = frame.Module.Begin("ComfortOf" + group.Name, frame.Ports.StateIn);
            frame.NameSpecValues(code);
            using (group.Table is null ? default : ControllerFrame.EachRow(code, group.Table))
            {
                for (var i = 0; i < group.Members.Count; i++)
                {
                    var place = group.Table is null ? Op.Index(start + i) : Table.Row.Value + start;
                    code[_values, place].Value = code.Fit([comfortOf(code, group.Members[i])])[0];
                }
            }

            return code.Finish($"Writes down how much of the need of {group.Subject} is only comfort.", Hints.Trails);
        })];
    }

    public void Fill(Routine code, Variable state)
    {
        foreach (var part in _parts) code.Run(part, state);
    }

    public Op Of(Routine code, Op row) => code[_values, row].Value;
}
