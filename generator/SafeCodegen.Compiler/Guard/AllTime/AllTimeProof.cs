using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Covers with boxes the part of the ranges where no link is surely negative, and shows for each that the guard's
/// attempt with the whole limits succeeds from anywhere in it.
/// </summary>
internal sealed class AllTimeProof
{
    /// <summary>The share of a range below which a side is not split.</summary>
    private const double Resolution = 1.0 / (1 << 14);

    /// <summary>In evaluations at a point.</summary>
    private const int CostOfAffineForm = 30;

    private static readonly Interval Unit = new(-1, 1);

    private readonly GuardDesign _design;
    private readonly WorkBudget _budget;
    private readonly GuardRun _guard;
    private readonly Interval[] _inputs;

    /// <summary>The states, then the parameters.</summary>
    private readonly Interval[] _whole;
    private readonly List<(Tape Tape, Symbol[] Symbols, GuardedChain Chain)> _links;

    public AllTimeProof(GuardDesign design, WorkBudget budget)
    {
        (_design, _budget, _guard) = (design, budget, new(design, new OuterArithmetic(), budget));
        _inputs = Attempt.Whole.Around(Spec.Inputs.Select(PlantScales.Rest), design);
        _whole = [.. Domain.StateBox(Spec), .. Spec.Parameters.Select(parameter => parameter.Range.ToInterval())];
        _links = [.. design.Chains.Select(chain =>
        {
            Symbol[] symbols = [.. Traversal.Nodes(chain.Chain.Links).OfType<Symbol>()];
            return (new Tape(chain.Chain.Links, symbols), symbols, chain);
        })];
    }

    public int Boxes { get; private set; }

    private Spec Spec => _design.Spec;

    /// <summary>Null where it is proved, and otherwise what stood in the way, as a clause.</summary>
    public string? Run()
    {
        if (Spec.HasSlew) return "with a slew, what an input can do depends on the one before it";
        if (Spec.CoupledLimits.Count > 0) return $"it is not tried with a limit that couples inputs, such as '{Spec.CoupledLimits[0].Name}'";
        if (_design.Envelope is null)
            return "the plant's rates could not be bounded over the ranges for a whole sample";
        if (_design.Chains.FirstOrDefault(Moves)?.Chain.Name is { } moving)
            return $"'{moving}' moves, so whether a step can be proved depends on what the app does with it";

        var groups = InputGroups.Of(_design);
        return groups.Select(group => Cover(new(group, SidesOf(group, isAll: groups.Count == 1))))
            .FirstOrDefault(obstacle => obstacle is not null);
    }

    private string? Cover(Group group)
    {
        var open = new Stack<Interval[]>([_whole]);
        while (open.Count > 0)
        {
            if (_budget.IsSpent) return $"the work ran out after {NumberText.Of(Boxes)} boxes";
            var box = open.Pop();
            Boxes++;
            if (IsUnsafe(box, group) || Holds(box, group, out var failing)) continue;

            Interval[] centre = [.. box.Select(side => (Interval)side.Middle)];
            var side = SideToSplit(box, failing!, group);
            if (side < 0 || (!IsUnsafe(centre, group) && !Holds(centre, group, out failing)))
                return $"the enclosures leave no input that is sure to hold '{failing!.Chain.Name}' at {Location(box)}";
            var cut = box[side];
            foreach (var half in new Interval[] { new(cut.Low, cut.Middle), new(cut.Middle, cut.High) })
                open.Push([.. box.Select((range, i) => i == side ? half : range)]);
        }

        return null;
    }

    private bool Moves(GuardedChain chain) =>
        chain.Parameters.Any(symbol => _design.Plant.RateOf(symbol, chain.Table) is not null);

    private string Location(Interval[] box) => string.Join(", ", Spec.States.Select((state, i) =>
        $"{state.Name} = {NumberText.Rounded(Digits.Nearest(box[i].Middle, 3))}"));

    private int SideOf(Symbol symbol) =>
        symbol.Role == SymbolRole.State ? symbol.Index : Spec.States.Count + symbol.Index;

    private IEnumerable<int> SidesIn(IEnumerable<Symbol> symbols) =>
        symbols.Where(symbol => symbol.Role is SymbolRole.State or SymbolRole.Parameter).Select(SideOf);

    private static IEnumerable<Symbol> SymbolsOf(GuardedChain guarded) =>
        Traversal.Nodes([.. guarded.Chain.Links, guarded.Chain.Drift, .. guarded.Chain.InputGains]).OfType<Symbol>();

    /// <summary>Those that the rows hold, and those that move these within a sample. The rest stay whole.</summary>
    private HashSet<int> SidesOf(HashSet<GuardedChain> chains, bool isAll)
    {
        if (isAll) return [.. Enumerable.Range(0, _whole.Length)];
        var held = chains.SelectMany(SymbolsOf).Distinct().ToList();
        var moving = held.Where(symbol => symbol.Role == SymbolRole.State)
            .SelectMany(state => Spec.Plant.Derivatives[state.Index].Symbols());
        return [.. SidesIn(held.Concat(moving))];
    }

    /// <summary>Whether some link is negative all through the box, for every plant.</summary>
    private bool IsUnsafe(Interval[] box, Group group)
    {
        foreach (var (tape, symbols, chain) in _links)
        {
            if (!SidesIn(symbols).Any(group.Sides.Contains)) continue;
            foreach (var row in chain.Rows)
            {
                _budget.Spend(CostOfAffineForm * tape.Cost);
                tape.EncloseAffinely(Array.ConvertAll(symbols, symbol => symbol.Role switch
                {
                    SymbolRole.Column => row[symbol.Index],
                    SymbolRole.Unknown => Spec.RangeOf(symbol).ToInterval(),
                    _ => box[SideOf(symbol)],
                }));
                if (Enumerable.Range(0, chain.Links.Count).Any(link => tape.Range(link).High < 0)) return true;
            }
        }

        return false;
    }

    /// <summary>For every measurement of a state in the box, as any precision holds it.</summary>
    private bool Holds(Interval[] box, Group group, out GuardedChain? failing)
    {
        var sides = box.Select((side, i) => i < Spec.States.Count ? side + (_design.Start.RadiusOf(i) * Unit) : side)
            .Select(side => OuterArithmetic.Widened(side)).ToList();
        var rows = _guard.Rows(
            [.. sides.Take(Spec.States.Count)],
            [.. sides.Skip(Spec.States.Count)],
            [.. _inputs.Select(side => OuterArithmetic.Widened(side))]);

        // In the envelope there is always a tube.
        failing = CommonInput.Failing([.. rows!.Where(row => group.Chains.Contains(row.Chain))], _inputs, _design.Units);
        return failing is null;
    }

    /// <summary>
    /// The widest of the sides that the failing row depends on. Other sides count for less, as rows can fail only
    /// together.
    /// </summary>
    private int SideToSplit(Interval[] box, GuardedChain failing, Group group)
    {
        const double weightOfOthers = 1.0 / 16;
        var matters = new HashSet<int>(SidesIn(SymbolsOf(failing)));
        return Enumerable.Range(0, box.Length)
            .Where(group.Sides.Contains)
            .Where(i => box[i].Width > Resolution * _whole[i].Width)
            .OrderByDescending(i => box[i].Width / _whole[i].Width * (matters.Contains(i) ? 1 : weightOfOthers))
            .DefaultIfEmpty(-1).First();
    }

    /// <summary>Chains that share inputs with no others, and the sides of a box that are cut for them.</summary>
    private sealed record Group(HashSet<GuardedChain> Chains, HashSet<int> Sides);
}
