using SafeCodegen.Cli;
using SafeCodegen.Compiler;

namespace SafeCodegen.Benchmarks;

/// <summary>The specs and the C baseline, which the build copies beside the program.</summary>
internal static class Data
{
    private const string Extension = ".safe.yaml";

    public static IEnumerable<string> Examples =>
        Directory.GetFiles(PathOf(""), "*" + Extension).Select(path => Path.GetFileName(path)[..^Extension.Length]).Order(StringComparer.Ordinal);

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "data", file);

    public static string Spec(string name) => File.ReadAllText(PathOf(name + Extension));

    public static CompiledSpec Build(string spec) => CompiledSpec.Load(SpecCompiler.Compile(spec, new() { WithScenario = true }));
}
