using System.Collections.Concurrent;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.C.Tests;

/// <summary>One design, in C# and in C. Each is built once for all tests.</summary>
internal sealed class CBuild
{
    // Without fused operations, the C rounds as the C# does.
    private const string Flags = "-O0 -ffp-contract=off";

    private static readonly ConcurrentDictionary<Built, CBuild> Cache = [];

    private readonly ConcurrentDictionary<(Precision, string), Lazy<SharedLibrary>> _libraries = [];

    private CBuild(Built built) => CSharp = built;

    public Built CSharp { get; }

    public Spec Spec => CSharp.Design.Spec;

    private string NativeName => field ??= Path.GetFileNameWithoutExtension(Files(Precision.Double)[0].Name);

    public static CBuild From(string text, ControlMethod? method = null, bool? smid = null) =>
        Cache.GetOrAdd(Built.From(text, method, smid), built => new(built));

    public static CBuild Example(string name) => From(Repository.SpecText(name));

    /// <summary>The header, then the source.</summary>
    public (string Name, string Text)[] Files(Precision precision)
    {
        var diagnostics = new DiagnosticBag();
        var files = Emitter.Emit(CSharp.Design, new() { InC = precision }, diagnostics, CancellationToken.None);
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
}
