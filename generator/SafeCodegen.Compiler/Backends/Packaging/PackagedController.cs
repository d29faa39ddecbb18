using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>What is put around the generated C.</summary>
public enum Packaging
{
    None,

    /// <summary>A project that pip builds and installs.</summary>
    Python,

    /// <summary>The files of an FMU for FMI 2, less its binary.</summary>
    Fmu2,
    Fmu3,
}

/// <summary>All that a packaging is written from.</summary>
/// <param name="Unmeasured">The states whose places a step ignores.</param>
/// <param name="InputLimits">An end may be infinite.</param>
internal sealed record PackagedController(
    ControllerProgram Program, CController C, IReadOnlyList<string> Unmeasured, IReadOnlyList<Bounds> InputLimits)
{
    public NativeInterface Api => C.Api;

    public string Origin => $"Written by SafeCodegen from the spec of {Program.Name}. Edit that file, not this one.";

    /// <summary>Tells this controller's saved state from any other's.</summary>
    public string Fingerprint => CNames.Fingerprint(C.Header + C.Source, 32);

    public bool Has(string function) => C.Functions.Any(found => found.Name == function);

    /// <summary>The two files of C, in this folder.</summary>
    public IEnumerable<PackageFile> Sources(string folder) =>
        [new($"{folder}/{C.Name}.h", C.Header), new($"{folder}/{C.Name}.c", C.Source)];
}

/// <param name="Path">Within the package, with forward slashes.</param>
internal sealed record PackageFile(string Path, string Text)
{
    /// <summary>A file that is the same for every controller.</summary>
    public static PackageFile Fixed(string folder, string name)
    {
        using var reader = new StreamReader(typeof(PackageFile).Assembly.GetManifestResourceStream(name)!);
        return new($"{folder}/{name}", reader.ReadToEnd().Replace("\r", ""));
    }
}
