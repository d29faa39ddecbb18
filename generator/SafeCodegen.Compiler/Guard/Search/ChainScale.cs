using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Typical magnitudes of a chain near its boundary, from samples. No proof depends on their values.</summary>
internal static class ChainScale
{
    private const int Samples = 256, NearestSamples = 7;

    /// <summary>How many times larger than near its boundary a link's terms may be taken to be.</summary>
    private const double MostExcess = 1000;

    /// <summary>The step of a finite difference, as a share of a state's range.</summary>
    private const double Nudge = 1e-4;

    /// <summary>
    /// The size of the last link's terms, to which its rounding is in proportion. Their enclosure over the ranges
    /// gives it, unless that is far too wide, as it is for a quotient of exponentials.
    /// </summary>
    public static double SizeOf(Chain chain, Domain domain)
    {
        var link = chain.LastLink;
        Expr[] terms = link is Sum sum
            ? [.. sum.Terms.Select(term => term.Coefficient * term.Value), link.Graph.Number(sum.Constant)]
            : [link];
        var sizes = terms.Select(term => Tape.Enclose(term, domain.RangeOf).Magnitude);
        var enclosed = sizes.Where(size => size < FloatRange.Huge).Sum();

        var symbols = link.Symbols();
        var tape = new Tape([link, .. terms], symbols);
        var typical = NearBoundary(tape, domain.BoxOf(symbols), point =>
        {
            tape.Evaluate(point);
            return terms.Select((_, i) => Math.Abs(tape.Value(i + 1))).Sum();
        });
        return Digits.Up(Math.Min(enclosed, MostExcess * typical ?? enclosed), 1);
    }

    /// <summary>How fast the barrier's margin changes with every state at its top speed.</summary>
    /// <param name="topSpeeds">By state.</param>
    public static double SpeedOf(Chain chain, Domain domain, IReadOnlyList<double> topSpeeds)
    {
        var symbols = chain.Links[0].Symbols();
        var (tape, box) = (new Tape([chain.Links[0]], symbols), domain.BoxOf(symbols));
        var typical = NearBoundary(tape, box, point => symbols.Select((symbol, i) =>
        {
            if (symbol.Role != SymbolRole.State) return 0;
            var step = Nudge * box[i].Width;
            var moved = tape.Evaluate([.. point.Select((value, k) => k == i ? value + step : value)]);
            return Math.Abs(moved - tape.Evaluate(point)) / step * topSpeeds[symbol.Index];
        }).Sum());
        return Digits.Nearest(typical ?? 1, 2);
    }

    /// <summary>
    /// The median of a measure over the samples at which a tape's first root is nearest to 0. Null where that is not
    /// a positive number of ordinary size.
    /// </summary>
    private static double? NearBoundary(Tape tape, Interval[] box, Func<double[], double> measure)
    {
        var sampler = new Sampler();
        var values = Enumerable.Range(0, Samples)
            .Select(_ => sampler.Inside(box))
            .Select(point => (Point: point, Height: Math.Abs(tape.Evaluate(point))))
            .Where(sample => sample.Height < FloatRange.Huge)
            .OrderBy(sample => sample.Height)
            .Take(NearestSamples)
            .Select(sample => measure(sample.Point))
            .OrderBy(value => value)
            .ToList();
        var median = values.ElementAtOrDefault(values.Count / 2);
        return median is > FloatRange.Tiny and < FloatRange.Huge ? median : null;
    }
}
