using System.Globalization;

namespace SafeCodegen.Controller.Tests;

/// <summary>Counts that are small by default, and that an environment variable raises.</summary>
internal static class Effort
{
    public static int Of(string variable, int usual) => Environment.GetEnvironmentVariable(variable) is { } text
        ? int.Parse(text, CultureInfo.InvariantCulture)
        : usual;
}
