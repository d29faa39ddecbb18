using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A stand-in for a generated controller, which has its readouts too.</summary>
internal interface IHasReadouts
{
    double[] Readout(string name);
}

internal static class Readouts
{
    private delegate ReadOnlySpan<double> Getter();

    /// <summary>A vector that the generated class has, and its interfaces do not.</summary>
    public static double[] Read(this ISafeController controller, string name) => controller is IHasReadouts other
        ? other.Readout(name)
        : [.. controller.GetType().GetProperty(name)!.GetMethod!.CreateDelegate<Getter>(controller)()];
}
