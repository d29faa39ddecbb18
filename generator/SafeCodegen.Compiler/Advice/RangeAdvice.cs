using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>
/// The proof for all time holds while the state is in its ranges. This searches the ends of those that are not enforced
/// for a safe state at which the plant is leaving.
/// </summary>
internal sealed class RangeAdvice
{
    private const int TriesEach = 300;
    private const long Work = 20_000_000;

    private readonly Spec _spec;
    private readonly Sampler _sampler = new();
    private readonly WorkBudget _budget;
    private readonly Symbol[] _symbols;
    private readonly Interval[] _box;

    /// <summary>The states' rates, then every link.</summary>
    private readonly Tape _tape;
    private readonly int _linkCount;

    public RangeAdvice(ControllerDesign design, CancellationToken cancellation)
    {
        (_spec, _budget) = (design.Spec, new(Work, cancellation));

        // A table's rows can be switched off, so they keep the plant from nowhere.
        Expr[] links = [.. design.Chains.Where(chain => chain.Barrier?.Table is null).SelectMany(chain => chain.Links)];
        Expr[] roots = [.. _spec.Plant.Derivatives, .. links];
        _symbols = [.. _spec.States.Select(state => state.Symbol).Union(Traversal.Nodes(roots).OfType<Symbol>())];
        var units = PlantScales.InputUnits(_spec);
        _box = [.. _symbols.Select(symbol => _spec.RangeOf(symbol) is { IsBounded: true } range
            ? range.ToInterval()
            : new(
                _spec.Inputs[symbol.Index].Nearest(-units[symbol.Index]),
                _spec.Inputs[symbol.Index].Nearest(units[symbol.Index])))];
        (_tape, _linkCount) = (new(roots, _symbols), links.Length);
    }

    public void AddTo(ConditionList conditions)
    {
        var flow = new PlantFlow(_spec);
        var assumed = _spec.States.Where(state => !state.Enforce && flow.MayBeReached(state.Symbol)).ToList();
        if (assumed.Count == 0) return;

        // Past the range of a state that no rate depends on, the plant moves as it did inside.
        var read = new HashSet<Symbol>(_spec.Plant.Derivatives.SelectMany(rate => rate.States()));
        var exits = assumed.Select(state => (State: state, Ends: OpenEnds(state))).Where(exit => exit.Ends.Count > 0)
            .OrderByDescending(exit => read.Contains(exit.State.Symbol)).ToList();
        var ways = exits.Select(exit => $"'{exit.State.Name}' {string.Join(" or ", exit.Ends)}");
        var condition = new Condition(Condition.RangesKey, "the state stays in its ranges",
            ConditionList.HoldsIf(exits.Count == 0, Verdict.Note), Basis.Searched,
            exits.Count == 0
                ? "No safe state was found from which the plant leaves a range that is not enforced."
                : $"The proof for all time ends where a range does, and the inputs can take {Wording.List([.. ways])}.",
            "Nothing keeps the plant from there, and steps may then be Unproved. "
            + "Enforce such a range, add a barrier on that side, or widen it to all that the plant can reach.");
        var matters = exits.Exists(exit => read.Contains(exit.State.Symbol));
        conditions.Add(condition with { NeedsAttention = matters }, exits.Count == 0 ? null : exits[0].State.Span);
    }

    private List<string> OpenEnds(StateSpec state)
    {
        List<string> ends = [];
        if (Leaves(state.Symbol.Index, state.Range.Low, -1)) ends.Add(Say($"below {state.Range.Low}"));
        if (Leaves(state.Symbol.Index, state.Range.High, 1)) ends.Add(Say($"above {state.Range.High}"));
        return ends;
    }

    private bool Leaves(int state, double end, int outwards) =>
        Enumerable.Range(0, TriesEach).TakeWhile(_ => !_budget.IsSpent).Any(_ =>
        {
            var point = _sampler.InsideOrOnFaces(_box);
            point[state] = end;
            _budget.Spend(_tape.Cost + point.Length);
            _tape.Evaluate(point);
            return outwards * _tape.Value(state) > 0
                && Enumerable.Range(_spec.States.Count, _linkCount).All(link => _tape.Value(link) > 0);
        });
}
