using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What the build decides about moving a set of states forward in time.</summary>
public sealed class SetDesign
{
    /// <summary>A piece is at most this many time constants of the fastest mode.</summary>
    private const double PieceInTimeConstants = 0.25;

    /// <summary>Each sample takes a symbol for each state, so this is about how many samples keep their correlations.</summary>
    private const int SymbolsPerState = 8;

    /// <summary>The same in the rollout of a plant with many states, in which a lost correlation spreads further.</summary>
    private const int SymbolsPerStateInLargeRollout = 12, LargePlant = 8;

    private const int SymbolBlock = 8;

    internal SetDesign(Spec spec)
    {
        Spec = spec;
        Rates = [.. spec.Plant.Derivatives.Select(spec.Plant.Settle)];
        Learned = [.. spec.Plant.Unknowns.Where(unknown => unknown.Range.Width > 0)];
        Modes = new(spec);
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
            var perState = Spec.Backup is not null && Spec.States.Count >= LargePlant ? SymbolsPerStateInLargeRollout : SymbolsPerState;
            return (ReservedCount + (perState * (Spec.States.Count + 1)) + SymbolBlock - 1) / SymbolBlock * SymbolBlock;
        }
    }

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
}
