using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Packages;

/// <summary>An FMU's shared library, for the platform that the C compiler builds for.</summary>
/// <param name="Platform">As FMI names it.</param>
/// <param name="Path">Within the FMU.</param>
internal sealed record FmuBinary(string Platform, string Path, byte[] Bytes)
{
    // Without fused operations, the C rounds as the simulator's C# does.
    private static readonly string[] Flags =
    [
        "-std=c99", "-O2", "-fno-fast-math", "-ffp-contract=off", "-fvisibility=hidden", "-shared",
        "-DWITHOUT_FMI_HEADERS",
    ];

    public static FmuBinary Build(CCompiler compiler, IReadOnlyList<GeneratedFile> files, string name, int version)
    {
        var (platform, extension) = PlatformOf(compiler.Run(".", "-dumpmachine").Trim(), version);
        var folder = Directory.CreateTempSubdirectory("safecodegen-");
        try
        {
            var sources = files.Where(file => file.FileName.StartsWith("sources/", StringComparison.Ordinal))
                .Select(file => (Name: System.IO.Path.GetFileName(file.FileName), file.Text)).ToList();
            sources.ForEach(file => File.WriteAllText(System.IO.Path.Combine(folder.FullName, file.Name), file.Text));
            compiler.Run(folder.FullName,
            [
                .. Flags, extension == ".dll" ? "-static" : "-fPIC",
                .. sources.Select(file => file.Name).Where(file => file.EndsWith(".c", StringComparison.Ordinal)),
                "-lm", "-o", name + extension,
            ]);
            return new(platform, $"binaries/{platform}/{name}{extension}",
                File.ReadAllBytes(System.IO.Path.Combine(folder.FullName, name + extension)));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <param name="target">A compiler's triple, such as x86_64-linux-gnu.</param>
    public static (string Platform, string Extension) PlatformOf(string target, int version)
    {
        var (processor, bits) = target.Split('-')[0] switch
        {
            "x86_64" or "amd64" => ("x86_64", "64"),
            "aarch64" or "arm64" => ("aarch64", "64"),
            "i386" or "i486" or "i586" or "i686" => ("x86", "32"),
            var other when other.StartsWith("arm", StringComparison.Ordinal) => ("aarch32", "32"),
            _ => throw NoPlatform(),
        };
        var (inFmi2, inFmi3, extension) = target.Contains("linux") ? ("linux", "linux", ".so")
            : target.Contains("darwin") ? ("darwin", "darwin", ".dylib")
            : target.Contains("mingw") || target.Contains("windows-gnu") ? ("win", "windows", ".dll")
            : throw NoPlatform();
        return (version == 2 ? inFmi2 + bits : $"{processor}-{inFmi3}", extension);

        ToolException NoPlatform() => ToolException.WrongCall(
            $"The C compiler builds for '{target}', for which no FMU is made. "
            + "Name another with --cc, or give --cc none.");
    }
}
