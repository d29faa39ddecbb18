using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What the build proves about every sample that starts in or just beside the ranges, with the inputs that it covers.
/// Such a step knows a tube before it computes anything, and can clear a distant barrier with one comparison.
/// </summary>
internal sealed class Envelope
{
    /// <summary>How far a measurement may be beside its range, as shares of the range's width and size.</summary>
    private const double RoomOfWidth = 0.01, RoomOfSize = 1e-5;

    /// <summary>An input with no limit is covered within this many units of its rest.</summary>
    private const double CoveredUnits = 8;

    /// <summary>Covers the rounding of a clearance's own computation, and of its literal.</summary>
    private const double ClearanceRoom = 1.001;

    private const double Inflation = 1.2;
    private const int Rounds = 8;

    private readonly GuardedPlant _plant;
    private readonly StartSet _start;
    private readonly double _duration;
    private readonly Interval[] _reached;

    private Envelope(GuardedPlant plant, StartSet start, double duration, Interval[] reached) =>
        (_plant, _start, _duration, _reached) = (plant, start, duration, reached);

    /// <summary>By state: the measurements that it covers.</summary>
    public required IReadOnlyList<Interval> Measured { get; init; }

    public required IReadOnlyList<Interval> Inputs { get; init; }

    /// <summary>By coordinate: f, all through any such sample.</summary>
    public required IReadOnlyList<Interval> Rates { get; init; }

    private Spec Spec => _plant.Spec;

    public static Interval[] InputsOf(Spec spec, IReadOnlyList<double> units) => [.. spec.Inputs.Select((input, j) =>
    {
        var limits = spec.RangeOf(input.Symbol);
        var around = PlantScales.Rest(input) + new Interval(-CoveredUnits * units[j], CoveredUnits * units[j]);
        return new Interval(
            double.IsInfinity(limits.Low) ? around.Low : limits.Low,
            double.IsInfinity(limits.High) ? around.High : limits.High);
    })];

    /// <summary>Null where f is unbounded there, or too fast for the time that an input is held.</summary>
    public static Envelope? Of(
        GuardedPlant plant, StartSet set, HoldTiming timing, IReadOnlyList<double> units, WorkBudget budget)
    {
        var (spec, duration) = (plant.Spec, timing.Duration);
        var inputs = InputsOf(spec, units);
        Interval[] measured =
            [.. spec.States.Select((state, i) => Short(Beside(state.Range.ToInterval(), set.RadiusOf(i))))];
        Interval[] start = [.. plant.Coordinates.Select((symbol, i) =>
            Beside(i < measured.Length ? measured[i] : spec.RangeOf(symbol).ToInterval(), set.RadiusOf(i)))];

        var reached = start;
        for (var round = 0; round < Rounds; round++)
        {
            Interval[] rates = [.. plant.ExactRates.Select(rate => TightRange.Of(rate, RangeOf, budget))];
            if (!rates.All(rate => rate.Magnitude < FloatRange.Huge)) return null;
            var swept = rates.Select((rate, i) => Swept(start[i], duration, rate));
            if (IsStrictlyInside(swept, reached))
                return new(plant, set, duration, reached) { Measured = measured, Inputs = inputs, Rates = rates };
            reached = [.. rates.Select((rate, i) => Swept(Beside(start[i], 0), duration, Inflation * rate))];
        }

        return null;

        Interval RangeOf(Symbol symbol) => symbol.Role switch
        {
            SymbolRole.Input => Beside(inputs[symbol.Index], 0, ofWidth: 0),
            SymbolRole.State or SymbolRole.Parameter => reached[plant.CoordinateOf(symbol)],
            _ => Beside(spec.RangeOf(symbol).ToInterval(), 0, ofWidth: 0),
        };
    }

    /// <summary>
    /// By link: a chain whose links, computed in plain floating point at the measurement, are at least this is safe for
    /// the sample under every covered input. Null where that has no bound.
    /// </summary>
    public IReadOnlyList<double>? Clearances(Chain chain, WorkBudget budget)
    {
        var table = chain.Barrier?.Table;
        if (chain.Jumps.Any(surface => Enclose(surface).Contains(0))) return null;
        if (chain.Premises.Any(premise => Enclose(premise).Low < 0)) return null;

        var errors = new PointError(symbol => new(RangeOf(symbol, table), symbol.Role switch
        {
            SymbolRole.State => _start.RadiusOf(symbol.Index),
            SymbolRole.Unknown => RangeOf(symbol, table).Width,
            _ => 0,
        }));
        double[] clearances = [.. chain.Links.Select(link => errors.Of(link).Error)];
        var byState = chain.Gradient.Select((slope, i) => slope.IsZero ? 0 : Enclose(slope) * Rates[i]);
        var rate = Interval.Sum(byState) + Enclose(chain.ExplicitRate);
        var height = _duration * Math.Max(-rate.Low, 0);
        if (!budget.IsSpent && !chain.Gradient.All(slope => slope.IsConstant))
        {
            var safeHeight = LinkFall.SafeHeight(_plant, chain, _duration, symbol => RangeOf(symbol, table), budget);
            height = Math.Min(height, safeHeight);
        }

        clearances[clearances.Length - 1] += height;
        if (!clearances.All(clearance => clearance < FloatRange.Huge)) return null;
        return [.. clearances.Select(clearance => Digits.Up((ClearanceRoom * clearance) + FloatRange.Tiny, 2))];

        Interval Enclose(Expr value) => Tape.Enclose(value, symbol => RangeOf(symbol, table));
    }

    private static Interval Swept(Interval start, double duration, Interval rate) =>
        start + (new Interval(0, duration * (1 + RoomOfSize)) * rate);

    /// <summary>No solution can be the first to leave a box that maps strictly into itself.</summary>
    private static bool IsStrictlyInside(IEnumerable<Interval> inner, IEnumerable<Interval> outer) =>
        inner.Zip(outer, (side, bound) => bound.Low < side.Low && side.High < bound.High).All(isInside => isInside);

    /// <summary>Moved outwards to short decimals, by much less than its room.</summary>
    private static Interval Short(Interval range)
    {
        var digits = 4 + (int)Math.Ceiling(PortableMath.Log(range.Magnitude / range.Width + 1) / PortableMath.Log(10));
        return new(-Above(-range.Low), Above(range.High));

        double Above(double value) => value < 0 ? -Digits.Down(-value, digits) : Digits.Up(value, digits);
    }

    private static Interval Beside(Interval range, double error, double ofWidth = RoomOfWidth)
    {
        var room = error + (ofWidth * range.Width) + (RoomOfSize * range.Magnitude) + FloatRange.Tiny;
        return range + new Interval(-room, room);
    }

    /// <summary>All through a sample in the envelope.</summary>
    private Interval RangeOf(Symbol symbol, BarrierTable? table)
    {
        if (symbol.Role == SymbolRole.State) return _reached[symbol.Index];
        if (symbol.Role == SymbolRole.Input) return Beside(Inputs[symbol.Index], 0, ofWidth: 0);
        var range = Beside(Spec.RangeOf(symbol, table).ToInterval(), 0, ofWidth: 0);
        var moves = symbol.Role is SymbolRole.Parameter or SymbolRole.Column;
        return moves && _plant.RateOf(symbol, table) is { } rate
            ? Swept(range, _duration, RangeOf(rate, table))
            : range;
    }
}
