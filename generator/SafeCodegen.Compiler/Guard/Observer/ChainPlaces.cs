using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Numbers the chains, with each row of a table as one, and goes through them. Some places stay empty.</summary>
internal sealed class ChainPlaces
{
    private readonly SetFrame _frame;
    private readonly Dictionary<Chain, int> _starts = [];

    public ChainPlaces(SetFrame frame, IReadOnlyList<Chain> chains)
    {
        (_frame, Chains) = (frame, chains);
        foreach (var chain in chains)
        {
            _starts[chain] = Count;
            Count += frame.Controller.TableOf(chain)?.PaddedCount ?? 1;
        }
    }

    public IReadOnlyList<Chain> Chains { get; }

    public int Count { get; }

    /// <summary>Scratch with an element for each place.</summary>
    public Variable Scratch(string name, Scalar type, int perPlace = 1) => _frame.Module.Scratch(name, DataType.Array(type, Count * perPlace));

    /// <summary>Adds a routine for each chain, and one that calls them all.</summary>
    /// <param name="body">Given a chain and its place, for each row of its table: on or off.</param>
    public Procedure AddForEach(string name, string summary, Variable[] parameters, Action<Routine, Chain, Op> body)
    {
        var parts = Chains.Select(chain =>
        {
            var (code, table) = (_frame.Module.Begin($"{name} Of {chain.Name}", parameters), _frame.Controller.TableOf(chain));
            using (table is null ? default : ControllerFrame.EachRow(code, table))
                body(code, chain, (table is null ? Op.Index(0) : Table.Row.Value) + _starts[chain]);
            return code.Finish($"The same for {chain.Name}.", Hints.KeepApart);
        }).ToList();
        var all = _frame.Module.Begin(name, parameters);
        foreach (var part in parts) all.Run(part, [.. parameters.Select(parameter => (Argument)parameter)]);
        return all.Finish(summary);
    }

    /// <summary>Of the current row.</summary>
    public Op IsOn(Chain chain) => _frame.Controller.TableOf(chain)?.IsOn ?? Op.True;

    public PieceBound Bound(Routine code, Chain chain, string name, Expr value, Func<Symbol, Op>? others = null) =>
        new(code, _frame, name, value, chain.Barrier?.Table, others);

    /// <summary>Whether the links hold each disturbance's worst end all through the piece.</summary>
    public Op PremisesHold(Routine code, Chain chain) =>
        Op.All(chain.Premises.Select(premise => Bound(code, chain, "premise", premise).Range.Low >= 0));
}
