using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Which μ suits the units of the barriers. A travel is the most that one sample moves a softmin term.</summary>
internal static class SoftminScale
{
    private const double Usual = 10;

    /// <summary>In units of 1/μ. The travel is taken at large inputs and speeds, which are rare near a barrier.</summary>
    private const double MostTravel = 50, SuitedTravel = 2;

    /// <summary>The softmin lies up to ln(terms)/μ below the least term. The depth is to be this many times that.</summary>
    private const double DepthPerLoss = 4;

    /// <summary>Whether the softmin blends two barriers over more than a step.</summary>
    public static bool Blends(double softmin, double travel) => softmin * travel <= MostTravel;

    public static double Suited(double travel) => Digits.Nearest(SuitedTravel / travel, 1);

    /// <summary>The usual μ, unless it takes half of the safe set's depth, or one sample passes over its blend.</summary>
    /// <param name="depth">The largest that the least term was found to be.</param>
    /// <param name="peakUnder">The largest h̄ found under a given μ.</param>
    public static double Default(int terms, double? depth, Func<double, double?> peakUnder, double travel)
    {
        if (depth is null || terms == 1) return Usual;

        var softest = Digits.Up(DepthPerLoss * PortableMath.Log(terms) / depth.Value, 2);
        if (softest > Usual) return peakUnder(Usual) >= depth / 2 ? Usual : softest;
        return Blends(Usual, travel) || !Blends(softest, travel) ? Usual : Math.Max(softest, Suited(travel));
    }
}
