using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>How far from the boundary a method stays, so that the guard seldom has to act. It is only comfort.</summary>
internal sealed class Buffers(GuardFrame guard, Watchlist watchlist)
{
    /// <summary>
    /// ψ − ψ_low + buffer: how far above 0 a method should keep a last link, to stay just clear of where the guard
    /// acts. For a table it is the current row's.
    /// </summary>
    /// <param name="point">Gives the spec's expressions at the measurement and the estimates.</param>
    public Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps)
    {
        var entry = watchlist[chain];
        var errors = guard.Design.Start.Radii;
        var blur = Op.Dot(errors, chain.Gradient.Select((slope, i) => errors[i] == 0 ? 0 : Op.Abs(point.Of(slope))));
        var lowest = LeastOf(code, chain, point);
        var spread = lowest is null ? blur : point.Of(chain.LastLink) - lowest;

        // A smoothed state is within ε of the measurement, and a raw one jumps by up to 2ε. So may a smoothed one when a
        // sensor's bias turns, and the guard can make that up only where the inputs have a hold.
        var isSteady = guard.Controller.Smoother is not null && !chain.CanLoseAuthorityIn(guard.Spec);
        var jumps = isSteady ? blur : Watchlist.Buffering * blur;
        var steady = spread + jumps + (Watchlist.Buffering * entry.Floor);
        var learned = ((Watchlist.Buffering * StepConstants.SampleTime) + SlewPace.Lag(guard.Spec)) * (gaps ?? entry.Gaps)[entry.Index];
        return code.Name(chain.Name + " standoff", learned + steady);
    }

    /// <summary>The last link's least value over X₀ and Θ. Null where it holds no unknown.</summary>
    private Op? LeastOf(Routine code, Chain chain, Lowering point)
    {
        var link = chain.RelativeDegree - 1;
        if (chain.Links[link].Symbols().All(symbol => symbol.Role != SymbolRole.Unknown)) return null;
        return guard.Enclose(code, [chain.Name + " range"], [watchlist[chain].Chain.Links[link]], AtStart)[0].Low;

        Op AtStart(Symbol symbol) => symbol.Role == SymbolRole.State
            ? guard.Design.Start.Around(point.Of(symbol), symbol.Index)
            : IntervalLowering.Near(point.Of(symbol));
    }
}
