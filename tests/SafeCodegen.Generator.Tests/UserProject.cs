using System.Diagnostics.CodeAnalysis;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace SafeCodegen.Generator.Tests;

/// <summary>A user's project in memory, which keeps the generator's state between builds as an editor does.</summary>
internal sealed class UserProject(string rootNamespace = "App")
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp9, DocumentationMode.Diagnose, preprocessorSymbols: ["NET8_0_OR_GREATER"]);

    private static readonly MetadataReference[] Framework =
        [.. Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
            .Where(path => !path.Contains("Native", StringComparison.Ordinal)).Select(Reference)];

    private readonly Dictionary<string, AdditionalText> _files = [];

    private GeneratorDriver _driver = CSharpGeneratorDriver.Create(
        [new SpecGenerator().AsSourceGenerator()], [], Language, new Properties(rootNamespace), new(default, trackIncrementalGeneratorSteps: true));

    private Compilation _compilation = CSharpCompilation.Create(
        "App", [], [.. Framework, Reference(typeof(Runtime.ISafeController).Assembly.Location)], new(OutputKind.DynamicallyLinkedLibrary, warningLevel: 9999));

    public UserProject Save(string path, string? text, Encoding? encoding = null)
    {
        var file = new TextFile(path, text is null ? null : SourceText.From(text, encoding));
        _driver = _files.TryGetValue(path, out var old) ? _driver.ReplaceAdditionalText(old, file) : _driver.AddAdditionalTexts([file]);
        _files[path] = file;
        return this;
    }

    public UserProject AddCSharp(string text) => With(_compilation.AddSyntaxTrees(CSharpSyntaxTree.ParseText(text, Language)));

    public UserProject AddSimulation() => With(_compilation.AddReferences(Reference(typeof(Simulation.IScenario).Assembly.Location)));

    public GeneratorRunResult Generate(CancellationToken cancellation = default)
    {
        _driver = _driver.RunGenerators(_compilation, cancellation);
        var result = Assert.Single(_driver.GetRunResult().Results);
        Assert.Null(result.Exception);
        return result;
    }

    /// <summary>Generates, and asserts that the C# compiles with no warning.</summary>
    public Compilation Build()
    {
        var built = _compilation.AddSyntaxTrees(Generate().GeneratedSources.Select(source => source.SyntaxTree));
        Assert.DoesNotContain(built.GetDiagnostics(), found => found.Severity >= DiagnosticSeverity.Warning);
        return built;
    }

    private static MetadataReference Reference(string path) => MetadataReference.CreateFromFile(path);

    private UserProject With(Compilation compilation)
    {
        _compilation = compilation;
        return this;
    }

    private sealed class TextFile(string path, SourceText? text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText? GetText(CancellationToken cancellationToken = default) => text;
    }

    private sealed class Properties(string rootNamespace) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new RootNamespaceOnly(rootNamespace);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    private sealed class RootNamespaceOnly(string name) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value)
        {
            value = key == "build_property.RootNamespace" ? name : null;
            return value is not null;
        }
    }
}
