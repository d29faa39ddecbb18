using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// The alphas that inputs with a slew can follow. Once a row binds, the input that it asks for moves at up to the sum of
/// the chain's alphas times the input's span. So that sum may be slew/span: half for the row, and half for the links.
/// </summary>
internal static class SlewPace
{
    /// <summary>The most for the rows' own α. Infinite where every input may jump.</summary>
    public static double OfRows(Spec spec) => SpansASecond(spec, _ => true) / 2;

    /// <summary>The most for each alpha of a chain.</summary>
    public static double OfLinks(Spec spec, Chain chain) => OfSum(spec, chain) / 2 / Math.Max(chain.RelativeDegree - 1, 1);

    /// <summary>The most for a chain's alphas and the rows' α together.</summary>
    public static double OfSum(Spec spec, Chain chain) => SpansASecond(spec, j => !chain.InputGains[j].IsZero);

    /// <summary>The α of <c>cbf</c>'s rows.</summary>
    public static double RowAlpha(Spec spec) =>
        spec.Controller.Alpha?.Value
        ?? Digits.Nearest(Math.Min(Bandwidth.MostPerSample / spec.LongestHold, OfRows(spec)), 2);

    /// <summary>
    /// The seconds of a gap to add to a stand-off. With them a row allows for the whole gap at any height, as the guard
    /// cannot step in with a jump.
    /// </summary>
    public static double Lag(Spec spec) => spec.HasSlew ? 1 / RowAlpha(spec) : 0;

    private static double SpansASecond(Spec spec, Func<int, bool> counts)
    {
        if (!spec.HasSlew) return double.PositiveInfinity;
        var units = PlantScales.InputUnits(spec);
        return spec.Inputs.Select((input, j) => (counts(j) ? input.Slew / (2 * units[j]) : null) ?? double.PositiveInfinity).Min();
    }
}
