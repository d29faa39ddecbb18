using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Where each parameter and column with an <c>error</c> can be, by all its readings since its chain's last start. Two
/// readings in a row cannot tell noise from a value that moves, and a proof must not be carried along with one that does.
/// </summary>
internal sealed class SensedValues
{
    private readonly SetFrame _frame;
    private readonly ParameterMemory _memory;
    private readonly List<(Chain Chain, Symbol Symbol, Variable Kept, Variable Next)> _tracks = [];

    /// <param name="memory">Of the last step.</param>
    public SensedValues(SetFrame frame, IReadOnlyList<Chain> chains, ParameterMemory memory)
    {
        (_frame, _memory) = (frame, memory);
        foreach (var chain in chains)
        {
            var type = DataType.Array(Scalar.Interval, frame.Controller.TableOf(chain)?.PaddedCount ?? 1);
            var symbols = Traversal.Nodes(chain.Links).OfType<Symbol>();
            foreach (var symbol in symbols.Where(each => frame.Parameters.IsSensed(each, chain.Barrier?.Table)))
            {
                var name = $"{chain.Name} {symbol.Name}";
                var kept = frame.Module.State(name + " track", type, "Where all its readings put it.");
                _tracks.Add((chain, symbol, kept, frame.Module.Scratch(name + " next track", type)));
            }
        }
    }

    /// <summary>Takes in this step's readings for the current row, and gives whether the last proof covers them.</summary>
    /// <param name="isCovered">Whether it does in every other way.</param>
    public Op Follow(Routine code, Chain chain, Op isCovered)
    {
        var table = chain.Barrier?.Table;
        var row = _frame.Controller.TableOf(chain) is null ? Op.Index(0) : Table.Row.Value;
        var tracks = _tracks.Where(track => track.Chain == chain).Select(track => (
            track.Next,
            Expected: code.Let(track.Symbol.Name + " expected", _memory.After(1, track.Symbol, table, track.Kept[row])),
            Read: code.Let(track.Symbol.Name + " read", _frame.Parameters.Now(track.Symbol, table)))).ToList();
        var agrees = code.Let("agrees", isCovered & Op.All(tracks.Select(each => Intervals.Meet(each.Expected, each.Read))));
        foreach (var (next, expected, read) in tracks)
            code[next, row].Value = Op.Select(agrees, Intervals.Intersect(expected, read), read);
        return agrees;
    }

    /// <summary>Ends a step.</summary>
    public void Remember(Routine code)
    {
        foreach (var (_, _, kept, next) in _tracks)
        {
            using var loop = code.Loop("row", kept.Type.Length!.Value, out var row);
            code[kept, row].Value = code[next, row].Value;
        }
    }
}
