using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The routines that enclose each near chain, and keep its rows.</summary>
/// <param name="agrees">Whether the last sample agrees with the spec.</param>
/// <param name="measured">V. Null for a plant that is known.</param>
internal sealed class ChainRoutines(
    GuardFrame guard,
    Watchlist watchlist,
    ParameterWatch parameters,
    RowStore rows,
    IRowObserver search,
    BarrierVerdicts verdicts,
    Variable agrees,
    Variable? measured)
{
    /// <summary>The most chains that one routine goes through.</summary>
    private const int MostCalls = 100;

    private readonly Variable _watchesAll = Variable.Parameter("watchesAll", Scalar.Truth);

    private Variable State => guard.Ports.StateIn;

    /// <summary>Adds the routine (state, watchesAll) that keeps the rows of every near chain.</summary>
    public Procedure AddKeepAll()
    {
        var steps = watchlist.Entries
            .Select(entry => entry.Table is null ? ForWritten(entry) : Calling(AddForRows(entry)))
            .ToList();
        while (steps.Count > MostCalls)
        {
            var groups = steps.Select((step, i) => (step, i)).GroupBy(pair => pair.i / MostCalls, pair => pair.step);
            steps = [.. groups.Select(group => Calling(Add("EncloseSomeBarriers", group)))];
        }

        return Add("EncloseBarriers", steps);

        Procedure Add(string name, IEnumerable<Action<Routine>> parts)
        {
            var code = guard.Module.Begin(name, State, _watchesAll);
            foreach (var part in parts) part(code);
            return code.Finish("Keeps the rows of the barriers that are near, or of all.");
        }
    }

    private Action<Routine> Calling(Procedure procedure) => code => code.Run(procedure, State, _watchesAll);

    private Op IsNear(Watchlist.Entry entry) =>
        entry.Clearances is null ? Op.True : _watchesAll.Value | (entry.Slacks[entry.Index] < 0);

    private Action<Routine> ForWritten(Watchlist.Entry entry)
    {
        var own = guard.Module.Begin($"Enclose {entry.Name}", State);
        Enclose(own, entry);
        var procedure = own.Finish($"The rows of {entry.Name}.", Hints.KeepApart);
        return code =>
        {
            using (entry.Clearances is null ? default : code.Briefly(IsNear(entry))) code.Run(procedure, State);
        };
    }

    private Procedure AddForRows(Watchlist.Entry entry)
    {
        var code = guard.Module.Begin($"Enclose {entry.Name}", State, _watchesAll);
        using (code.EachRow(entry.Table!))
        using (code.When(IsNear(entry) & entry.Table!.IsOn, "near"))
            Enclose(code, entry);
        return code.Finish($"The rows of each near row of {entry.Name}.", Hints.KeepApart);
    }

    private void Enclose(Routine code, Watchlist.Entry entry)
    {
        var chain = entry.Chain;
        code.Remark("The links where the sample starts. They hold if they are seen to, or were proved to until now.");
        var links = StartRoutine.EncloseLinks(code, guard, chain, guard.Start.Values);
        var (least, barrier) = (code.Let("leastLink", Least(links)), verdicts.NumberOf(chain.Chain));
        var wasProved = verdicts.WasProved(code, barrier) & agrees.Value & parameters.IsUnchanged(code, chain);
        var startsSafe = code.Let("startsSafe", (least.Low >= 0) | (wasProved & (least.High >= 0)));
        var need = code.Call("need", rows.NeedOf, code.Name("lastLink", links[links.Count - 1]), entry.Floor);
        if (chain.MayBeUndefined)
            need = code.Let("neededRate", Op.Select(StaysPositive(code, entry), -Op.Infinity, need));

        code.Remark("ψ' = a + b·u over the tube.");
        var inputs = Enumerable.Range(0, chain.InputGains.Count).Where(j => !chain.InputGains[j].IsZero).ToList();
        var row = OverTube(
            code,
            chain,
            ["drift", .. inputs.Select(j => guard.Ports.Input.Names[j] + " slope")],
            [chain.Drift, .. inputs.Select(j => chain.InputGains[j])]);
        if (inputs.Count < chain.InputGains.Count) code.Clear(rows.Slopes);
        for (var k = 0; k < inputs.Count; k++) code.Cells(rows.Slopes)[inputs[k]].Value = row[k + 1];

        var drift = code.Let("drift", row[0]);
        var measuredRate = measured is null ? null : code.Let("measuredRate", MeasuredRate(code, chain, measured));

        // A negative gap would make a near barrier count as far.
        var gap = code[entry.Gaps, entry.Index];
        var nextGap = search.Observe(code, new(chain, links[0], least, need, drift, measuredRate, gap.Value));
        gap.Value = Op.Greater(nextGap, 0);
        Argument[] rates = measuredRate is null ? [drift] : [drift, measuredRate];
        code.Run(rows.Keep, [need, .. rates, barrier, startsSafe]);
    }

    private static Op Least(IReadOnlyList<Op> ranges) => Op.Reduce(ranges, (a, b) => Op.Call(Intrinsic.Min, a, b));

    private IReadOnlyList<Op> OverTube(
        Routine code, GuardedChain chain, IEnumerable<string> names, IReadOnlyList<Expr> values) =>
        guard.Enclose(code, names, values, symbol => symbol.Role == SymbolRole.State
            ? code.NameAsInSpec(symbol.Name, guard.Tube.Values[symbol.Index])
            : code.Name(symbol.Name + " path", guard.TubeOfParameter(symbol, chain)));

    private Op StaysPositive(Routine code, Watchlist.Entry entry)
    {
        code.Remark(
            "Links that are positive all through the tube need no row, which would not exist across a jump or a pole.");
        var chain = entry.Chain;
        Expr[] premised = [.. chain.Links.Select(link => link + chain.Premise)];
        var links = OverTube(code, chain, premised.Select((_, i) => "tube link" + NumberText.Of(i + 1)), premised);
        return Least(links).Low >= entry.Floor;
    }

    /// <summary>∇ψ·V, and the barrier's own motion.</summary>
    private Op MeasuredRate(Routine code, GuardedChain chain, Variable rates)
    {
        var states = Enumerable.Range(0, chain.Gradient.Count).Where(i => !chain.Gradient[i].IsZero).ToList();
        var parts = OverTube(
            code,
            chain,
            ["ownRate", .. states.Select(i => guard.Box.Names[i] + " slope")],
            [chain.ExplicitRate, .. states.Select(i => chain.Gradient[i])]);
        var terms = states.Select((i, k) => IntervalLowering.Times(parts[k + 1], rates.Values[i]));
        return IntervalLowering.Sum([.. terms, parts[0]]);
    }
}
