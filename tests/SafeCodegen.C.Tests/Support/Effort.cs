using System.Globalization;

namespace SafeCodegen.C.Tests;

/// <summary>Counts that are small by default, and that an environment variable raises.</summary>
internal static class Effort
{
    public static int HostileRuns => Read("HOSTILE_RUNS", 6);

    public static int RandomSpecs => Read("RANDOM_SPECS", 8);

    private static int Read(string variable, int usual) =>
        Environment.GetEnvironmentVariable(
        variable) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
}
