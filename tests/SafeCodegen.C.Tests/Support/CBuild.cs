using System.Collections.Concurrent;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.C.Tests;

/// <summary>One design, in C# and in C. Each is built once for all tests.</summary>
internal sealed class CBuild
{
    // Without fused operations, the C rounds as the C# does.
    private const string Flags = "-O0 -ffp-contract=off";

    private static readonly ConcurrentDictionary<(string, ControlMethod?, bool?), Lazy<CBuild>> Cache = [];

    private readonly ConcurrentDictionary<(Precision, string), Lazy<SharedLibrary>> _libraries = [];
    private readonly Lazy<CompiledSpec> _compiled;
    private readonly CompileResult _result;

    private CBuild(CompileResult result)
    {
        Assert.True(result.Design is not null,
            string.Join('\n', result.Diagnostics.Select(found => found.Format("spec"))));
        (_result, _compiled) = (result, new(() => CompiledSpec.Load(result)));
    }

    public CompiledSpec CSharp => _compiled.Value;

    public Spec Spec => _result.Design!.Spec;

    public static CBuild From(string text, ControlMethod? method = null, bool? smid = null) => Cache.GetOrAdd(
        (text, method, smid),
        _ => new(() => new(SpecCompiler.Compile(text,
            new() { WithScenario = true, Method = method, Smid = smid })))).Value;

    public static CBuild Example(string name) => From(Repository.SpecText(name));

    /// <summary>The header, then the source.</summary>
    public (string Name, string Text)[] Files(Precision precision)
    {
        var diagnostics = new DiagnosticBag();
        var files = Emitter.Emit(_result.Design!, new() { InC = precision }, diagnostics, CancellationToken.None);
        Assert.False(
            diagnostics.HasErrors, string.Join('\n', diagnostics.ToList().Select(found => found.Format("spec"))));
        return [.. files.Select(file => (file.FileName, file.Text))];
    }

    public CInstance Instance(Precision precision, string flags = Flags)
    {
        var library = _libraries.GetOrAdd(
            (precision, flags), _ => new(() => new(precision, flags, Files(precision)))).Value;
        return new(library, NativeName);
    }

    private string NativeName => field ??= Path.GetFileNameWithoutExtension(Files(Precision.Double)[0].Name);
}
