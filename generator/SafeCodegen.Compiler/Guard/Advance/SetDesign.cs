using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What the build decides about moving a set of states forward in time.</summary>
public sealed class SetDesign
{
    /// <summary>A piece is at most this many time constants of the fastest mode.</summary>
    private const double PieceInTimeConstants = 0.25;

    /// <summary>Each reduction takes a symbol for each state, so this is about how many of them keep their correlations.</summary>
    private const int SymbolsPerState = 8;

    /// <summary>The same for the rollout of a plant with many states, in which a lost correlation spreads further.</summary>
    private const int SymbolsPerStateInLargeRollout = 12, LargePlant = 8;

    /// <summary>The same for a rollout that reduces less often.</summary>
    private const int SymbolsPerStateInSparseRollout = 5;

    /// <summary>An error may go without a symbol for this many time constants of the loop that the law closes.</summary>
    private const double UnreducedInTimeConstants = 0.8;

    private const int MostStagesPerReduction = 4;

    private const int SymbolBlock = 8;

    internal SetDesign(Spec spec)
    {
        Spec = spec;
        Rates = [.. spec.Plant.Derivatives.Select(spec.Plant.Settle)];
        Learned = [.. spec.Plant.Unknowns.Where(unknown => unknown.Range.Width > 0)];
        Modes = new(spec, Rates);
        StagesPerReduction = spec.Backup is { } backup ? StagesPerReductionOf(backup) : 1;
        Units = PlantScales.InputUnits(spec);
        ByDistanceFromInputs = StateReach.From(spec, SymbolRole.Input);
        Assumed = [.. StateReach.From(spec, SymbolRole.Disturbance).Except(ByDistanceFromInputs)];
    }

    public Spec Spec { get; }

    /// <summary>The longest time over which the set moves in one go. It may be infinite.</summary>
    public double LongestPiece => PieceInTimeConstants / Modes.FastestRate;

    /// <summary>The symbols that the forms share.</summary>
    public int SymbolCount
    {
        get
        {
            var perState = StagesPerReduction > 2 ? SymbolsPerStateInSparseRollout
                : Spec.Backup is not null && Spec.States.Count >= LargePlant ? SymbolsPerStateInLargeRollout
                : SymbolsPerState;
            return (ReservedCount + (perState * (Spec.States.Count + 1)) + SymbolBlock - 1) / SymbolBlock * SymbolBlock;
        }
    }

    /// <summary>Reducing is costly. Where all errors are those of the bounds themselves, they can wait for their symbols.</summary>
    internal int StagesPerReduction { get; }

    /// <summary>f, with no unknown that is known.</summary>
    internal IReadOnlyList<Expr> Rates { get; }

    /// <summary>The unknowns that have a symbol: the first symbols, in this order.</summary>
    internal IReadOnlyList<UnknownSpec> Learned { get; }

    /// <summary>Those symbols, and with a backup one for each candidate input.</summary>
    internal int ReservedCount => Learned.Count + (Spec.Backup is null ? 0 : Spec.Inputs.Count);

    internal PlantModes Modes { get; }

    internal IReadOnlyList<double> Units { get; }

    /// <summary>The states that an input reaches, the nearest first.</summary>
    internal IReadOnlyList<StateSpec> ByDistanceFromInputs { get; }

    /// <summary>The states that only disturbances drive, which are taken to stay within their ranges.</summary>
    internal IReadOnlyList<StateSpec> Assumed { get; }

    private int StagesPerReductionOf(BackupSpec backup)
    {
        if (Spec.Plant.Disturbances.Count > 0 || Learned.Count > 0 || !Spec.Timing.IsIdeal
            || Spec.States.Any(state => !state.IsMeasured || state.Error?.Value > 0))
        {
            return 1;
        }

        var closed = Rates.Select(rate => rate.Substitute(node => node is Symbol { Role: SymbolRole.Input } input ? backup.Law[input.Index] : null));
        var perStage = new PlantModes(Spec, closed).FastestRate * backup.SamplesPerUpdate * Spec.SampleTime.Value;
        return (int)Math.Max(1, Math.Min(UnreducedInTimeConstants / perStage, MostStagesPerReduction));
    }
}
