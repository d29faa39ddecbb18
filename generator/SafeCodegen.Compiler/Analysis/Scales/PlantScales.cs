using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Typical sizes in a plant, so that defaults do not depend on the units that its spec is written in.
/// </summary>
internal static class PlantScales
{
    private const int Samples = 15;

    /// <summary>
    /// For each input, the change that counts as a distance of 1: half the span of its limits, where it has two.
    /// </summary>
    public static double[] InputUnits(Spec spec) => [.. spec.Inputs.Select((input, j) =>
        input.Limits is { IsBounded: true } limits ? limits.Width / 2 : UnitWithoutLimits(spec, j))];

    /// <summary>The input within the limits that is nearest to 0.</summary>
    public static double Rest(InputSpec input) => input.Limits?.ToInterval().Clamp(0) ?? 0;

    /// <summary>A bound on how much two plants of the spec differ in a state's rate. It may be infinite.</summary>
    public static double RateSpread(Spec spec, int state)
    {
        var (rate, domain) = (spec.Plant.Derivatives[state], new Domain(spec, null));
        var spread = rate.Symbols().Where(symbol => symbol.Role is SymbolRole.Unknown or SymbolRole.Disturbance).Sum(symbol =>
            Tape.Enclose(spec.Graph.Derivative(rate, symbol), domain.RangeOf).Magnitude * spec.RangeOf(symbol).Width);
        return spread < float.MaxValue ? Digits.Up(spread, 1) : double.PositiveInfinity;
    }

    /// <summary>Each expression's median size over states in the ranges, for the guessed plant.</summary>
    public static double[] Typical(Spec spec, IReadOnlyList<Expr> values)
    {
        Symbol[] symbols = [.. Traversal.Nodes(values).OfType<Symbol>()];
        var (tape, sampler, box) = (new Tape(values, symbols), new Sampler(), Domain.StateBox(spec));
        var sizes = values.Select(_ => new List<double>()).ToArray();
        for (var sample = 0; sample < Samples; sample++)
        {
            var state = sampler.Inside(box);
            tape.Evaluate(Array.ConvertAll(symbols, symbol => spec.ValueAsWritten(symbol, state, row: [])));
            for (var i = 0; i < sizes.Length; i++)
            {
                if (Math.Abs(tape.Value(i)) is > 0 and < double.PositiveInfinity and var size) sizes[i].Add(size);
            }
        }

        return Array.ConvertAll(sizes, Median);

        static double Median(List<double> found) =>
            found.Count == 0 ? 0 : found.OrderBy(size => size).ElementAt(found.Count / 2);
    }

    /// <summary>The input that sweeps half a state's range at the plant's own rate.</summary>
    private static double UnitWithoutLimits(Spec spec, int input)
    {
        var gains = Typical(spec, [.. spec.Plant.InputMatrix.Select(row => row[input])]);
        double[] halfRanges = [.. spec.States.Select(state => state.Range.Width / 2)];
        var fastest = gains.Select((gain, i) => gain / halfRanges[i]).Max();
        var drift = Typical(spec, spec.Plant.Drift).Select((size, i) => gains[i] > 0 ? size / halfRanges[i] : 0).Max();
        return fastest > 0 ? Digits.Nearest(Bandwidth.Limited(drift, spec) / fastest, 2) : 1;
    }
}
