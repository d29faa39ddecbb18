using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// What sensor errors, unknowns and disturbances do to a chain while the guessed plant rests at its boundary. Each
/// figure is a median over a few such states, with the plant linearised at each, so it is an estimate.
/// </summary>
internal sealed class RestAtBoundary
{
    private const int Places = 5, Tries = 20, Halvings = 16;

    /// <summary>A stand-off is looked for between these shares of the barrier's height.</summary>
    private const double Nearest = 1e-12, Furthest = 1e6;

    /// <summary>The measurement is within ε of the state, and the guard's box reaches ε further.</summary>
    private const double ErrorsKept = 2;

    /// <summary>For how many samples' worth of a disturbance the method stays clear of the guard.</summary>
    private const double SamplesKept = 2;

    private const double RoomyShare = 1.0 / 8;

    /// <summary>Under this share of their push elsewhere, the inputs count as having none.</summary>
    private const double FadedPush = 0.01;

    private readonly List<Place> _places = [];
    private readonly List<double[]> _gainsElsewhere = [];

    public RestAtBoundary(MarginMotion motion, double height, double room)
    {
        (Motion, Height, Room) = (motion, height, room);
        var (sampler, states) = (new Sampler(), Domain.StateBox(motion.Spec));

        // Where the plant cannot rest on the boundary, any state on it will do, or any at all.
        foreach (var conditions in new[] { motion.Degree, 1, 0 }.Distinct().TakeWhile(_ => _places.Count == 0))
        {
            for (var attempt = 0; attempt < Tries && _places.Count < Places; attempt++)
            {
                var point = motion.AsWritten(sampler.Inside(states), sampler);
                motion.At(point);
                if (Gains() is var gains && gains.All(Doubles.IsFinite)) _gainsElsewhere.Add(gains);
                if (motion.Land(point, new double[conditions]) && PlaceAt(point) is { } place) _places.Add(place);
            }
        }
    }

    public MarginMotion Motion { get; }

    /// <summary>About the most that the margin can be.</summary>
    public double Height { get; }

    /// <summary>The stand-off that leaves nothing: the height, or half of the way to a barrier opposite.</summary>
    public double Room { get; }

    /// <summary>A stand-off that leaves most of the room.</summary>
    public double RoomyStandoff => RoomyShare * Height;

    /// <summary>An expression of the chain's symbols, at rest.</summary>
    public double ValueOf(Expr value) => Median(place => value.Evaluate(symbol =>
        Motion.Symbols.ToList().IndexOf(symbol) is >= 0 and var i ? place.Point[i] : 0));

    /// <summary>Under one alpha for every link.</summary>
    public double Standoff(double alpha, BrakingCurve? curve = null) =>
        Standoff([.. Enumerable.Repeat(LinkRule.Of(alpha, curve), Motion.Degree - 1)]);

    /// <summary>
    /// The least alpha between two with this stand-off, or else with little more than the least that any has: the error
    /// of the margin itself stays, whatever alpha is.
    /// </summary>
    public double LeastAlpha(double standoff, double low, double high)
    {
        const double NearEnough = 1.25;
        if (!(low < high)) return low;
        var wanted = Math.Max(standoff, NearEnough * Standoff(high));
        return Standoff(low) <= wanted ? low : Bisect(low, high, alpha => Standoff(alpha) <= wanted);
    }

    /// <summary>The state, unknown or disturbance that takes the most off the last link, if any does.</summary>
    public Symbol? LargestDoubt(IReadOnlyList<LinkRule> rules)
    {
        var weights = Weights(rules, 0, out _);
        return _places.SelectMany(place => place.Sources).Where(source => source.Shift(weights) > 0)
            .OrderByDescending(source => source.Shift(weights)).FirstOrDefault()?.Symbol;
    }

    /// <summary>The margin at which the plant comes to rest. Infinite where it has no room at all.</summary>
    /// <param name="offset">What the method itself keeps off the last link.</param>
    public double Standoff(IReadOnlyList<LinkRule> rules, double offset = 0) => Median(place =>
    {
        var (near, far) = (Nearest * Height, Furthest * Height);
        return HasRoom(near) ? 0 : HasRoom(far) ? Bisect(near, far, HasRoom) : double.PositiveInfinity;

        bool HasRoom(double margin)
        {
            var weights = Weights(rules, margin, out var lastLink);
            var pushed = SamplesKept * Motion.Spec.ActingTime * place.Shift([0, .. weights], SymbolRole.Disturbance);
            return lastLink >= offset + pushed + place.Doubt(weights) + place.Shift(weights, SymbolRole.Disturbance);
        }
    });

    /// <summary>
    /// How far the guard's box can put a last link below the true one, for a plant at the far end of Θ.
    /// </summary>
    public double Doubt(IReadOnlyList<LinkRule> rules)
    {
        var weights = Weights(rules, 0, out _);
        return Median(place => place.Doubt(weights) + place.Shift(weights, SymbolRole.Unknown));
    }

    /// <summary>How far the sensors' errors move a last link.</summary>
    public double Blur(IReadOnlyList<LinkRule> rules) =>
        Median(place => place.Shift(Weights(rules, 0, out _), SymbolRole.State));

    /// <summary>How far one state's sensor error moves the input that meets the chain's row, in units.</summary>
    /// <param name="rowRate">α of the row ψ' ≥ −α·ψ.</param>
    public double NoiseAtInput(IReadOnlyList<LinkRule> rules, double rowRate, int state, IReadOnlyList<double> units)
    {
        var weights = Weights([.. rules, LinkRule.Of(rowRate)], 0, out _);
        return Median(place =>
        {
            var noise = place.Sources.Where(source =>
                source.Symbol is { Role: SymbolRole.State, Index: var i } && i == state)
                .Sum(source => source.Shift(weights));

            // Where the inputs have no hold at rest, as on a level quadrotor, the row acts only elsewhere.
            var (here, elsewhere) = (Push(place.Gains), _gainsElsewhere.Select(Push).DefaultIfEmpty().Average());
            return noise == 0 ? 0 : noise / (here < FadedPush * elsewhere ? elsewhere : here);
        });

        double Push(double[] gains) => gains.Select((gain, j) => Math.Abs(gain) * units[j]).Max();
    }

    /// <summary>The least value between two at which something holds.</summary>
    private static double Bisect(double low, double high, Func<double, bool> holds)
    {
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Math.Sqrt(low * high);
            if (holds(middle)) high = middle;
            else low = middle;
        }

        return high;
    }

    /// <summary>The factor of each derivative of h in the last link, linearised at rest.</summary>
    private static double[] Weights(IReadOnlyList<LinkRule> rules, double margin, out double lastLink)
    {
        var weights = new double[rules.Count + 1];
        (weights[0], lastLink) = (1, margin);
        foreach (var rule in rules)
        {
            var slope = rule.SlopeAt(lastLink);
            for (var order = rules.Count; order >= 0; order--)
                weights[order] = (slope * weights[order]) + (order > 0 ? weights[order - 1] : 0);
            lastLink = rule.At(lastLink);
        }

        return weights;
    }

    private double Median(Func<Place, double> figure) =>
        _places.Count == 0 ? 0 : _places.Select(figure).OrderBy(value => value).ElementAt(_places.Count / 2);

    private double[] Gains() => [.. Motion.Spec.Inputs.Select((_, j) => Motion.Gain(j))];

    private Place? PlaceAt(double[] point)
    {
        var (spec, values) = (Motion.Spec, Motion.At(point));
        var gains = Gains();
        List<Source> sources = [];
        for (var i = 0; i < point.Length; i++)
        {
            var symbol = Motion.Symbols[i];
            var reach = symbol.Role switch
            {
                SymbolRole.State => new Interval(-1, 1) * (spec.States[symbol.Index].Error?.Value ?? 0),
                SymbolRole.Unknown or SymbolRole.Disturbance => Motion.Box[i] - point[i],
                _ => 0,
            };
            if (reach.Width > 0) sources.Add(new(symbol, reach, Motion.Slopes(point, values, i)));
        }

        var isDefined = values.Concat(gains).Concat(sources.SelectMany(source => source.Slopes)).All(Doubles.IsFinite);
        return isDefined ? new(point, sources, gains) : null;
    }

    /// <summary>Something that the controller does not know.</summary>
    /// <param name="Reach">How far it can be off.</param>
    /// <param name="Slopes">Of each derivative of h along it.</param>
    private sealed record Source(Symbol Symbol, Interval Reach, double[] Slopes)
    {
        /// <summary>The most that it lowers a weighted sum of the derivatives.</summary>
        public double Shift(double[] weights)
        {
            var slope = 0.0;
            for (var order = 0; order < weights.Length; order++) slope += weights[order] * Slopes[order];
            return -Math.Min(slope * Reach.Low, slope * Reach.High);
        }
    }

    private sealed record Place(double[] Point, List<Source> Sources, double[] Gains)
    {
        public double Shift(double[] weights, SymbolRole role) =>
            Sources.Sum(source => source.Symbol.Role == role ? source.Shift(weights) : 0);

        public double Doubt(double[] weights) =>
            (ErrorsKept * Shift(weights, SymbolRole.State)) + Shift(weights, SymbolRole.Unknown);
    }
}
