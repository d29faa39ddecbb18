using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using GeneratedKind = SafeCodegen.Compiler.GeneratedKind;
using SpecDiagnostic = SafeCodegen.Compiler.Diagnostics.Diagnostic;

namespace SafeCodegen.Generator;

/// <summary>What the pipeline keeps of one spec between edits: text, and no design or expression graph.</summary>
internal sealed class CompiledSpec(
    SpecFile file, IReadOnlyList<SpecDiagnostic> diagnostics, IReadOnlyList<GeneratedFile> files, SourceSpan nameSpan)
{
    private string Path => file.Path;

    // Roslyn's file names ignore case, and the C functions of one library share one scope, which the header's name
    // stands for.
    private IEnumerable<string> Claims =>
        files.Select(made => made.Kind == GeneratedKind.NativeHeader ? made.FileName : made.TypeName);

    public static CompiledSpec From(SpecWithFiles source, CompileOptions options, CancellationToken cancellation)
    {
        var file = source.Spec;
        const string Unreadable = "This spec cannot be read. Check that it exists and is text.";
        if (file.Text is null) return new(file, [new(Rules.Unreadable, SourceSpan.FileStart, Unreadable)], [], default);

        var result = SpecCompiler.Compile(file.Text, options, source.Find, cancellation);
        return new(file, result.Diagnostics, result.Files, result.Design?.Spec.NameSpan ?? default);
    }

    /// <summary>
    /// Of two specs that make one class, the first keeps it, so that the code that uses it still compiles.
    /// </summary>
    public SpecDiagnostic? ClashWith(IEnumerable<CompiledSpec> all) => (
        from other in all.TakeWhile(other => other != this)
        from claim in Claims.Intersect(other.Claims, StringComparer.OrdinalIgnoreCase)
        select new SpecDiagnostic(Rules.DuplicateClass, nameSpan,
            $"{other.Path} already makes {claim}. Give one of the two specs another name, in more than case."))
        .FirstOrDefault();

    public void AddTo(SourceProductionContext production, SpecDiagnostic? clash, Severities severities)
    {
        foreach (var diagnostic in clash is null ? diagnostics : [clash, .. diagnostics])
        {
            if (severities.Of(diagnostic.Rule, Path) is { } severity)
                production.ReportDiagnostic(ToRoslyn(diagnostic, severity));
        }

        foreach (var made in files.Where(made => clash is null && made.Kind != GeneratedKind.NativeHeader))
        {
            var dot = made.TypeName.LastIndexOf('.');
            var folder = dot < 0 ? "" : made.TypeName.Substring(0, dot).Replace("@", "") + "/";
            production.AddSource(folder + made.FileName, SourceText.From(made.Text, Encoding.UTF8));
        }
    }

    private Microsoft.CodeAnalysis.Diagnostic ToRoslyn(SpecDiagnostic diagnostic, DiagnosticSeverity severity)
    {
        var (rule, span, message) = diagnostic;
        string[] tags = rule.Severity == Severity.Error ? [WellKnownDiagnosticTags.NotConfigurable] : [];
        var descriptor = new DiagnosticDescriptor(
            rule.Code, rule.Title, "{0}", "SafeCodegen", severity, isEnabledByDefault: true, customTags: tags);

        var start = new LinePosition(Math.Max(0, span.Line - 1), Math.Max(0, span.Column - 1));
        var end = new LinePosition(Math.Max(0, span.EndLine - 1), Math.Max(0, span.EndColumn - 1));
        // Compilers and editors place a diagnostic outside C# by its line and column alone.
        return Microsoft.CodeAnalysis.Diagnostic.Create(
            descriptor, Location.Create(span.File ?? Path, default, new(start, end < start ? start : end)), message);
    }
}
