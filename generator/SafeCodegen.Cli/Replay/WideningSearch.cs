using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Replay;

/// <summary>
/// The bounds under one key with which a log has no contradiction. Null where none that was tried will do.
/// </summary>
internal sealed record Widening(string Key, IReadOnlyList<(string Name, ValueRange Bound)>? Bounds);

/// <summary>
/// Widens all bounds of one key together until a log passes, and then takes back from each what the log does not need.
/// </summary>
/// <param name="rowsBorneOut">The rows that were checked under a spec. Null where one contradicts it.</param>
internal sealed class WideningSearch(Spec spec, IReadOnlyList<Allowance> bounds, Func<Spec, long?> rowsBorneOut)
{
    /// <summary>
    /// The least amount that is tried, in units; the growth while none passes; and the ratio at which to stop.
    /// </summary>
    private const double Least = 1.0 / 16, Growth = 8, Resolution = 1.1;

    private readonly Dictionary<string, long?> _tried = [];

    /// <param name="checkedRows">Under the spec as written.</param>
    public Widening Run(string key, long checkedRows)
    {
        if (bounds.Count == 0 || CommonScale() is not { } scale) return new(key, null);

        var amounts = Scaled(scale);
        for (var i = 0; i < amounts.Length && amounts.Length > 1; i++)
        {
            var index = i;
            amounts[i] = Alone(0) ? 0 : Bisect(Math.Min(amounts[i], Least * bounds[i].Unit), amounts[i], Alone);

            bool Alone(double amount) => Passes([.. amounts.Select((other, k) => k == index ? amount : other)]);
        }

        // A delay that outlasts the stretches between gaps, or a set too wide to follow, passes by checking nothing.
        return new(key, 2 * Trial(amounts) >= checkedRows ? [.. BoundsAt(amounts).Distinct()] : null);
    }

    /// <summary>Between an amount that is taken to fail and one that passes, on a scale of ratios.</summary>
    private static double Bisect(double failing, double passing, Func<double, bool> passes)
    {
        while (passing > Resolution * failing)
        {
            var middle = Math.Sqrt(failing * passing);
            if (passes(middle)) passing = middle;
            else failing = middle;
        }

        return passing;
    }

    /// <summary>From below, since a trial that fails ends early.</summary>
    private double? CommonScale()
    {
        var (scale, largest) = (Least, bounds.Max(bound => bound.Most / bound.Unit));
        for (; !Passes(Scaled(scale)); scale *= Growth)
        {
            if (scale >= largest) return null;
        }

        return scale == Least ? scale : Bisect(scale / Growth, scale, each => Passes(Scaled(each)));
    }

    private double[] Scaled(double scale) => [.. bounds.Select(bound => Math.Min(scale * bound.Unit, bound.Most))];

    private Spec Widened(double[] amounts) => bounds.Zip(amounts).Where(pair => pair.Second > 0)
        .Aggregate(spec, (sofar, pair) => pair.First.Widen(sofar, pair.Second));

    private IEnumerable<(string, ValueRange)> BoundsAt(double[] amounts)
    {
        var widened = Widened(amounts);
        return bounds.Where((_, i) => amounts[i] > 0).Select(bound => (bound.Name, bound.Read(widened)));
    }

    private bool Passes(double[] amounts) => Trial(amounts) is not null;

    private long? Trial(double[] amounts)
    {
        if (amounts.All(amount => amount == 0)) return null;
        var key = string.Join(' ', BoundsAt(amounts));
        return _tried.TryGetValue(key, out var known) ? known : _tried[key] = rowsBorneOut(Widened(amounts));
    }
}
