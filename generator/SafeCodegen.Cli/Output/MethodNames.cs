using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Output;

/// <summary>The methods as the literature writes them.</summary>
internal static class MethodNames
{
    public const string Smid = "set-membership identification (SMID)";
    public const string Backup = "backup law, proved over its horizon at each step";

    public static string Short(string method, bool smid = false) =>
        method switch { "acbf" => "aCBF", "racbf" => "RaCBF", "ideal" => "ideal", _ => method.ToUpperInvariant() }
        + (smid ? " + SMID" : "");

    public static string Short(ControllerInfo info) =>
        Short(info.Method, info.UsesSmid) + (info.IsGuarded ? " + guard" : "");

    public static string Long(string method) => method switch
    {
        "ebsf" => "error-based safety filter (EBSF)",
        "ebsb" => "error-based safety buffer (EBSB)",
        "acbf" => "adaptive control barrier function (aCBF)",
        "racbf" => "robust adaptive control barrier function (RaCBF)",
        "cbf" => "control barrier function (CBF) filter",
        _ => "ideal controller, which is told the true plant",
    };

    public static string Long(string method, bool smid, bool isGuarded) =>
        $"{Long(method)}{(smid ? $" with {Smid}" : "")}, {(isGuarded ? "under the guard" : "with no guard")}";

    public static string Long(ControllerInfo info) => Long(info.Method, info.UsesSmid, info.IsGuarded);
}
