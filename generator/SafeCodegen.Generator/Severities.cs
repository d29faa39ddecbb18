using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Generator;

/// <summary>
/// The <c>dotnet_diagnostic.CODE.severity</c> settings of a project's <c>.editorconfig</c> files. The compiler applies
/// them only to diagnostics inside C#, and hides them from generators, so the props file hands the files over again.
/// </summary>
internal sealed class Severities(AnalyzerConfigSet configs)
{
    public static bool IsConfig(AdditionalText file) => Path.GetFileName(file.Path) == ".editorconfig";

    public static Severities Read(ImmutableArray<AdditionalText> files, CancellationToken cancellation)
    {
        var configs = files
            .Where(file => Path.IsPathRooted(file.Path))
            .GroupBy(file => file.Path, (_, copies) => copies.First())
            .Select(file => AnalyzerConfig.Parse(file.GetText(cancellation) ?? SourceText.From(""), file.Path));
        return new(AnalyzerConfigSet.Create(configs.ToList()));
    }

    /// <summary>Null where it is turned off. An error leaves no class behind, so it cannot be.</summary>
    public DiagnosticSeverity? Of(Rule rule, string specPath)
    {
        if (rule.Severity == Severity.Error) return DiagnosticSeverity.Error;

        // A section for C# counts too, as that is where most projects keep their severities.
        return (Setting(rule, specPath) ?? Setting(rule, specPath + ".cs")) switch
        {
            ReportDiagnostic.Error => DiagnosticSeverity.Error,
            ReportDiagnostic.Warn => DiagnosticSeverity.Warning,
            ReportDiagnostic.Info => DiagnosticSeverity.Info,
            ReportDiagnostic.Hidden => DiagnosticSeverity.Hidden,
            ReportDiagnostic.Suppress => null,
            _ => rule.Severity == Severity.Warning ? DiagnosticSeverity.Warning : DiagnosticSeverity.Info,
        };
    }

    private ReportDiagnostic? Setting(Rule rule, string path) =>
        configs.GetOptionsForSourcePath(path).TreeOptions.TryGetValue(rule.Code, out var report) ? report : null;
}
