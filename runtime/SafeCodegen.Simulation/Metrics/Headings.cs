using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// A heading is a state that no margin reads, and that a whole turn brings back. A vehicle that only turns on the spot
/// gets nowhere, and one that circles its goal has not run away.
/// </summary>
internal static class Headings
{
    private const int Probes = 4;
    private const double Rounding = 1e-9;

    /// <summary>The width of each state's range; infinity for a heading, so that no change of it counts.</summary>
    public static double[] WidthsWithout(ISafeController controller, IDetailedScenario scenario) =>
    [
        .. scenario.StateRanges.Select((range, i) =>
            IsHeading(controller, scenario, i) ? double.PositiveInfinity : range.High - range.Low),
    ];

    private static bool IsHeading(ISafeController controller, IDetailedScenario scenario, int heading)
    {
        if (scenario is not IPlantModel { HasSharpOperations: true }) return false;
        var random = new SeededRandom(seed: 0);
        double[] unknowns = [.. scenario.Unknowns.Select(unknown => unknown.Truth)];
        double[] disturbances = [.. scenario.Disturbances.Select(each => (each.Low + each.High) / 2)];
        double[] input = [.. scenario.InputLimits.Select(limits => Math.Clamp(1, limits.Low, limits.High))];
        var steers = false;
        for (var probe = 0; probe < Probes; probe++)
        {
            double[] state =
                [.. scenario.StateRanges.Select(each => Ranges.Between(each.Low, each.High, random.NextUniform()))];
            var (here, turned, round) = (At(state, 0), At(state, 1), At(state, 2 * Math.PI));
            if (!Agree(here.Rates, round.Rates) || !Agree(here.Margins, turned.Margins)) return false;
            steers |= !Agree(here.Rates, turned.Rates);
        }

        return steers;

        (double[] Rates, double[] Margins) At(double[] state, double turn)
        {
            double[] turned = [.. state];
            turned[heading] += turn;
            var (rates, margins) = (new double[state.Length], new double[controller.Info.Margins.Count]);
            scenario.DerivativeAt(0, turned, input, unknowns, disturbances, rates);
            controller.MarginsAt(turned, margins);
            return (rates, margins);
        }
    }

    private static bool Agree(double[] first, double[] second) =>
        first.Zip(second, (a, b) => a == b || Math.Abs(a - b) <= Rounding * (1 + Math.Abs(a))).All(agrees => agrees);
}
