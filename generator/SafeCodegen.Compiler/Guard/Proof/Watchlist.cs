using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Which barriers a step must prove. The others are far enough that the build's bounds prove them.</summary>
internal sealed class Watchlist
{
    /// <summary>
    /// The method keeps this many times Δt·gap, and this many floors and sensor errors, clear of ψ_low = 0.
    /// </summary>
    public const double Buffering = 2;

    /// <summary>
    /// The floor, as roundings of a link's terms and as a share of them. It keeps a computed margin from showing below
    /// 0.
    /// </summary>
    private const double RoundingsOfFloor = 4, ShareOfFloor = 1e-11;

    private const int CostOfSlack = 8;

    private readonly GuardFrame _guard;
    private readonly Dictionary<string, Entry> _entries = [];

    public Watchlist(GuardFrame guard)
    {
        _guard = guard;

        // A struct, unlike an array, is read with no bounds checks.
        var written = guard.Design.Chains.Where(chain => chain.Table is null).Select(chain => chain.Chain.Name).ToList();
        var (gaps, slacks) = written.Count == 0
            ? default
            : AddStores("", guard.Module.Shape("ByBarrier", written, Scalar.Number));
        var slot = 0;
        for (var i = 0; i < guard.Design.Chains.Count; i++)
        {
            var (chain, clearances) = (guard.Design.Chains[i], guard.Design.Clearances[i]);
            var table = guard.Controller.TableOf(chain.Chain);
            var own = table is null
                ? (Gaps: gaps, Slacks: slacks)
                : AddStores(chain.Chain.Name, DataType.Array(Scalar.Number, table.PaddedCount));
            var floor = ((RoundingsOfFloor * (Op)Limit.Epsilon) + ShareOfFloor) * Math.Max(guard.Design.SizeOf(chain), 0);
            var index = table is null ? Op.Index(slot++) : Table.Row.Value;
            _entries[chain.Chain.Name] = new(chain, table, own.Gaps, own.Slacks, index, floor, clearances);
        }
    }

    public IEnumerable<Entry> Entries => _guard.Design.Chains.Select(chain => this[chain.Chain]);

    public Entry this[Chain chain] => _entries[chain.Name];

    /// <summary>
    /// Adds the routine (state) that sets every slack and gives the least. A barrier is far where its slack is not
    /// negative.
    /// </summary>
    public Procedure AddLeastSlack()
    {
        var bounded = Entries.Where(entry => entry.Clearances is not null).ToList();
        var groups = BarrierGroup.Split(
            bounded, entry => (entry.Name, entry.Table, GuardedPlant.CostOf(entry.Chain.Links) + CostOfSlack));
        var inline = groups.FirstOrDefault(group => group.Table is null);
        var parts = groups.Where(group => group != inline).Select(group => group.Table is null
            ? AddPart($"LeastSlackOf {group.Name}", group.Members, [])
            : AddOfRows(group.Members[0]));
        return AddPart("LeastSlack", inline?.Members ?? [], [.. parts]);

        Procedure AddPart(string name, IReadOnlyList<Entry> entries, List<Procedure> others)
        {
            var code = _guard.Module.Begin(name, _guard.Ports.StateIn);

            // The calls come first, so that no slack has to be kept across them.
            Op[] ofOthers = [.. others.Select(part => code.Call("partSlack", part, _guard.Ports.StateIn))];
            _guard.Controller.NameSpecValues(code);
            var lowering = AtMeasurement(null);
            var names = entries.Select(entry => entry.Name + " slack");
            var slacks = code.LetAll(names, entries.Select(entry => Slack(entry, entry.Gaps, lowering)));
            for (var i = 0; i < slacks.Length; i++) code[entries[i].Slacks, entries[i].Index].Value = slacks[i];
            Op[] all = [.. slacks, .. ofOthers];
            code.Return(all.Length == 0 ? 0 : Op.Reduce(all, Op.Lesser));
            return code.Finish(
                "How far the barriers' links are above what the build has proved to last for a sample. "
                + "It gives the least.");
        }
    }

    /// <summary>
    /// A barrier stays near while its buffer is a good part of its link, so that its gap is kept up to date.
    /// </summary>
    private static Op Slack(Entry entry, Variable gaps, Lowering lowering)
    {
        Op[] slacks = [.. entry.Chain.Chain.Links.Select((link, i) => lowering.Of(link) - entry.Clearances![i])];
        slacks[slacks.Length - 1] -= 2 * Buffering * StepConstants.SampleTime * gaps[entry.Index];
        return Op.Reduce(slacks, Op.Lesser);
    }

    /// <summary>The clearances allow for any value of an unknown in its range.</summary>
    private Lowering AtMeasurement(Table? table) =>
        _guard.Controller.LoweringAt(_guard.Controller.X, table, symbol => _guard.Spec.RangeOf(symbol).Middle);

    private (Variable Gaps, Variable Slacks) AddStores(string owner, DataType type)
    {
        var module = _guard.Module;
        var gaps = module.State($"{owner} gaps", type, "How far the proved ψ' has lately been below the model's.");
        return (gaps, module.Scratch($"{owner} slacks", type));
    }

    private Procedure AddOfRows(Entry entry)
    {
        var code = _guard.Module.Begin($"LeastSlackOf {entry.Name}", _guard.Ports.StateIn);
        _guard.Controller.NameSpecValues(code);
        var (gaps, slacks) = (code.View("gaps", entry.Gaps), code.View("slacks", entry.Slacks));
        var least = new RowMinimum(code, entry.Table!, "slack", Op.Infinity);
        using (ControllerFrame.EachRow(code, entry.Table!))
        {
            var lowering = AtMeasurement(entry.Table);
            code[slacks, entry.Index].Value = least.Take(code.Fit([Slack(entry, gaps, lowering)])[0]);
        }

        code.Return(least.Value);
        return code.Finish($"The same for the rows of {entry.Name}.", Hints.RowsInLanes);
    }

    /// <summary>One chain, and where its numbers are kept.</summary>
    /// <param name="Index">Into its gaps and slacks: its own field, or the current row.</param>
    /// <param name="Clearances">Null for a chain that is always near.</param>
    internal sealed record Entry(
        GuardedChain Chain,
        Table? Table,
        Variable Gaps,
        Variable Slacks,
        Op Index,
        Op Floor,
        IReadOnlyList<double>? Clearances)
    {
        public string Name => Chain.Chain.Name;
    }
}
