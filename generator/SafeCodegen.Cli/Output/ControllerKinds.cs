using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Output;

/// <summary>What a summary or a chart needs to know of the controller that was run.</summary>
internal static class ControllerKinds
{
    /// <summary>Whether it is one of the paper's methods, which follow a reference model.</summary>
    public static bool HasReferenceModel(this ControllerInfo info) => info.Method != "cbf";

    public static bool IsIdeal(this ControllerInfo info) => info.Method == "ideal";

    /// <summary>The first margins: the spec's barriers, or the enforced ranges if it has none.</summary>
    public static int MainMarginCount(this ControllerInfo info) =>
        info.BarrierCount > 0 ? info.BarrierCount : info.Margins.Count;
}
