using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>All that the build derives for the guard.</summary>
internal sealed class GuardDesign
{
    private const long CellWork = 20_000_000, ConstantWork = 20_000_000;
    private const long EnvelopeWork = 40_000_000, ClearanceWork = 10_000_000;

    private readonly Dictionary<GuardedChain, double> _sizes = [];

    public GuardDesign(
        Spec spec, IReadOnlyList<Chain> chains, StartSet start, HoldTiming timing, CancellationToken cancellation)
    {
        (Start, Timing) = (start, timing);
        var plant = Plant = new(spec);
        Chains = [.. chains.Select(chain =>
        {
            cancellation.ThrowIfCancellationRequested();
            return new GuardedChain(chain, plant);
        })];
        Units = PlantScales.InputUnits(Spec);
        Cells = CellChoice.Choose(plant, new(CellWork, cancellation));
        var budget = new WorkBudget(ConstantWork, cancellation);
        ConstantRanges = [.. plant.Constants.Select(constant => RangesOf(constant, budget))];
        Envelope = Envelope.Of(plant, start, timing, Units, new(EnvelopeWork, cancellation));
        var clearanceBudget = new WorkBudget(ClearanceWork, cancellation);
        Clearances = [.. chains.Select(chain =>
        {
            cancellation.ThrowIfCancellationRequested();

            // An input with a slew must start braking early, for which the method needs each gap from afar.
            return spec.HasSlew ? null : Envelope?.Clearances(chain, clearanceBudget);
        })];
    }

    public Spec Spec => Plant.Spec;

    public GuardedPlant Plant { get; }

    public StartSet Start { get; }

    public HoldTiming Timing { get; }

    public IReadOnlyList<GuardedChain> Chains { get; }

    public IReadOnlyList<double> Units { get; }

    public UnknownCells Cells { get; }

    /// <summary>By constant: its range in each cell, or one range where it is the same in all.</summary>
    public IReadOnlyList<IReadOnlyList<Interval>> ConstantRanges { get; }

    /// <summary>Null where there is none, and every step searches for its tube.</summary>
    public Envelope? Envelope { get; }

    /// <summary>By chain: see <see cref="Envelope.Clearances"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>?> Clearances { get; }

    /// <summary>How often a tube that comes from the envelope is narrowed.</summary>
    public int Contractions => field > 0 ? field : field = Guard.Contractions.For(this);

    /// <summary>
    /// Whether a measurement that contradicts the spec shows in the status. It is counted in any case.
    /// </summary>
    public bool ReportsContradictions { get; init; }

    /// <summary>Whether an expression's enclosure differs between the cells.</summary>
    public bool VariesByCell(Expr value) => Cells.Count > 1 && value.Symbols().Any(symbol => symbol switch
    {
        { Role: SymbolRole.Auxiliary, Name: GuardedPlant.EntryName } => true,
        { Role: SymbolRole.Auxiliary, Name: GuardedPlant.ConstantName } => ConstantRanges[symbol.Index].Count > 1,
        _ => false,
    });

    /// <summary>See <see cref="ChainScale.SizeOf"/>.</summary>
    public double SizeOf(GuardedChain chain) => _sizes.TryGetValue(chain, out var known)
        ? known
        : _sizes[chain] = ChainScale.SizeOf(chain.Chain, new(Spec, chain.Table));

    private Interval[] RangesOf(Expr constant, WorkBudget budget)
    {
        var cells = Enumerable.Range(0, Cells.Varies(constant) ? Cells.Count : 1);
        return [.. cells.Select(cell => TightRange.Of(constant, symbol => Cells.RangeOf(symbol, cell), budget))];
    }
}
