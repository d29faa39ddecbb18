using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Output;

/// <summary>What both the verdict and the advice need to know of a run.</summary>
internal static class RunKinds
{
    /// <summary>The softmin h̄ lies below the least link, so it can be negative alone.</summary>
    public static bool OnlySoftMarginFell(this SimulationResult result) => result.MinSoftMargin < 0 && result.LeastLink.Margin >= 0;
}
