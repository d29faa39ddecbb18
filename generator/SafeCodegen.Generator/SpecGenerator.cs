using Microsoft.CodeAnalysis;
using SafeCodegen.Compiler;

namespace SafeCodegen.Generator;

/// <summary>
/// Compiles each <c>*.safe.yaml</c> on its own. Only a change to that file, to its URDF or to the options
/// compiles it again.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class SpecGenerator : IIncrementalGenerator
{
    public const string CompileStep = "Compile";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var rootNamespace = context.AnalyzerConfigOptionsProvider.Select((provider, _) =>
            provider.GlobalOptions.TryGetValue("build_property.RootNamespace", out var name)
                ? AsNamespace(name)
                : null);
        var canSimulate = context.CompilationProvider.Select((compilation, _) =>
            compilation.ReferencedAssemblyNames.Any(name => name.Name == "SafeCodegen.Simulation"));
        var options = rootNamespace.Combine(canSimulate)
            .Select((both, _) => new CompileOptions { RootNamespace = both.Left, WithScenario = both.Right });

        var urdfs = context.AdditionalTextsProvider
            .Where(file => file.Path.EndsWith(".urdf", StringComparison.OrdinalIgnoreCase))
            .Select(SpecFile.Read)
            .Collect();
        var compiled = context.AdditionalTextsProvider
            .Where(file => file.Path.EndsWith(".safe.yaml", StringComparison.OrdinalIgnoreCase))
            .Select(SpecFile.Read)
            .Combine(urdfs)
            .Select((both, _) => SpecWithFiles.Of(both.Left, both.Right))
            .Combine(options)
            .Select((both, cancellation) => CompiledSpec.From(both.Left, both.Right, cancellation))
            .WithTrackingName(CompileStep);

        // This step sees every spec, but passes an unchanged one on as it is, so its output stays cached.
        var outputs = compiled.Combine(compiled.Collect())
            .Select((both, _) => (Spec: both.Left, Clash: both.Left.ClashWith(both.Right)));
        var severities = context.AdditionalTextsProvider.Where(Severities.IsConfig).Collect().Select(Severities.Read);
        context.RegisterSourceOutput(outputs.Combine(severities), (production, both) =>
            both.Left.Spec.AddTo(production, both.Left.Clash, both.Right));
    }

    // A project named my-robot has a root namespace that C# cannot spell. This is the one that `dotnet new` would give
    // it.
    private static string? AsNamespace(string name)
    {
        var parts = name.Trim().Split(['.'], StringSplitOptions.RemoveEmptyEntries)
            .Select(part => string.Concat(part.TrimStart('@').Select(AsLetter)))
            .Select(part => part.Length == 0 || char.IsDigit(part[0]) ? "_" + part : part);
        return string.Join(".", parts) is { Length: > 0 } joined ? joined : null;

        static char AsLetter(char letter) => char.IsLetterOrDigit(letter) ? letter : '_';
    }
}
