using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Keeps the proofs and searches of one spec, so that comparing its methods does each once.</summary>
/// <param name="spec">As it was read.</param>
internal sealed class SharedWork(Spec spec)
{
    private readonly Dictionary<(Type, object), (object? Result, IReadOnlyList<Diagnostic> Found)> _done = [];

    public Spec Spec => spec;

    /// <summary>A result is known by its type and its variant. Every call reports what the work reported.</summary>
    public T Once<T>(object variant, DiagnosticBag diagnostics, Func<DiagnosticBag, T> work)
    {
        if (!_done.TryGetValue((typeof(T), variant), out var done))
        {
            var own = new DiagnosticBag();
            _done[(typeof(T), variant)] = done = (work(own), own.ToList());
        }

        foreach (var found in done.Found) diagnostics.Report(found.Rule, found.Span, found.Message);
        return (T)done.Result!;
    }
}
