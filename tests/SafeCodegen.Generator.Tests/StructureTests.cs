using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeCodegen.Generator.Tests;

/// <summary>The compiler's sources keep to the layout of docs/architecture.md.</summary>
public class StructureTests
{
    private const string Root = "SafeCodegen.Compiler";

    /// <summary>A folder may also use what these use, and Diagnostics.</summary>
    private static readonly Dictionary<string, string[]> Uses = new()
    {
        ["Algebra"] = [],
        ["Diagnostics"] = ["Algebra"],
        ["Robots"] = ["Algebra"],
        ["Model"] = ["Robots"],
        ["Reading"] = ["Model"],
        ["Analysis"] = ["Model"],
        ["Ir"] = ["Algebra"],
        ["Conditions"] = ["Model"],
        ["Steps"] = ["Analysis", "Ir"],
        ["Guard"] = ["Conditions", "Steps"],
        ["Methods"] = ["Guard"],
        ["Advice"] = ["Methods"],
        ["Backends"] = ["Ir"],
    };

    private static readonly string[] MethodFolders = ["Cbf", "Ebsf", "Ebsb", "Acbf", "Racbf", "Ideal"];

    private static readonly IReadOnlyList<Source> Sources = ReadSources();

    [Fact]
    public void A_folder_uses_only_those_below_it()
    {
        // The types at the root join the stages, and every folder sees them without a using.
        var folderOf = Sources.Where(source => source.Folder == "")
            .SelectMany(source => source.Nodes<BaseTypeDeclarationSyntax>().Where(type => type.Parent is not TypeDeclarationSyntax))
            .ToDictionary(type => type.Identifier.Text, _ => "the root");
        var faults =
            from source in Sources
            where source.Folder != ""
            let roots = source.Nodes<IdentifierNameSyntax>().Select(name => folderOf.GetValueOrDefault(name.Identifier.Text))
            from used in FoldersNamedIn(source).Concat(roots.OfType<string>()).Except(Allowed(source.Folder))
            select $"{source.Path} uses {used}";
        AssertNone(faults);
    }

    [Fact]
    public void A_file_is_in_the_namespace_of_its_folder() => Assert.All(Sources, source => Assert.Equal(
        $"{Root}.{source.Room}".TrimEnd('.'),
        Assert.Single(source.Nodes<BaseNamespaceDeclarationSyntax>()).Name.ToString()));

    [Theory]
    [InlineData("return status;", true)]
    [InlineData("if ({0}) _started = false;", true)]
    [InlineData("private bool Identify(in State state)", true)]
    [InlineData("StepMath.Largest", true)]
    [InlineData("Span<double> regressor", true)]
    [InlineData("block.Started |= {0}", true)]
    [InlineData("const real *state", true)]
    [InlineData("The new input, or else the last one; it must return to 0.", false)]
    public void Code_is_told_from_prose(string text, bool isCode) => Assert.Equal(isCode, IsTargetLanguage(text));

    [Fact]
    public void No_method_holds_text_of_a_target_language()
    {
        var faults =
            from source in Sources
            where source.Folder is "Methods" or "Guard" or "Steps"
            from token in source.Tree.DescendantTokens()
            where token.Parent is LiteralExpressionSyntax or InterpolatedStringTextSyntax && IsTargetLanguage(token.ValueText)
            select $"{source.Path}: {token.Text}";
        AssertNone(faults);
    }

    [Fact]
    public void Only_its_own_folder_names_a_method()
    {
        string[] lists = ["Methods/MethodTable.cs", "Methods/MethodChoice.cs"];
        var faults =
            from source in Sources
            where source.Folder is not ("Model" or "Reading") && !lists.Contains(source.Path)
            from name in source.Nodes<IdentifierNameSyntax>()
            from method in MethodFolders
            where Regex.IsMatch(name.Identifier.Text, $"^{method}($|[A-Z])")
            where !source.Path.StartsWith($"Methods/{method}/", StringComparison.Ordinal)
            select $"{source.Path} names {name}";
        AssertNone(faults);
    }

    /// <summary>Their last digits differ between platforms. What a search finds is rounded before it is emitted.</summary>
    [Fact]
    public void Only_searches_call_the_platforms_elementary_functions()
    {
        string[] searches =
        [
            "Algebra/Expressions/Evaluation.cs", "Algebra/Intervals/", "Algebra/Search/", "Analysis/SafeSet/",
            "Analysis/Tracking/", "Robots/Spatial/Real.cs",
        ];
        var faults =
            from source in Sources
            where !searches.Any(search => source.Path.StartsWith(search, StringComparison.Ordinal))
            from member in source.Nodes<MemberAccessExpressionSyntax>()
            where member.Expression is IdentifierNameSyntax { Identifier.Text: "Math" }
            where Regex.IsMatch(member.Name.Identifier.Text, "^(Exp|Log|Pow|Cbrt|Sin|Cos|Tan|Asin|Acos|Atan)")
            select $"{source.Path} calls {member}";
        AssertNone(faults);
    }

    private static void AssertNone(IEnumerable<string> faults)
    {
        var all = faults.Distinct().ToList();
        Assert.True(all.Count == 0, string.Join('\n', all));
    }

    private static bool IsTargetLanguage(string text) => Regex.IsMatch(text, """
        ;$ | => | \|= | && | \+\+ | \bif\ \( | \bfor\ \( | \#include | \w<(double|long)>
        | \b(StepMath|StepStatus|Math|Packed|Vector)\.[A-Z]
        | \b(private|public|static|const)\ (void|bool|int|double|real)\b
        """, RegexOptions.IgnorePatternWhitespace);

    private static HashSet<string> Allowed(string folder) => [folder, "Diagnostics", .. Uses[folder].SelectMany(Allowed)];

    /// <summary>In a using, or as the first part of a type's name.</summary>
    private static IEnumerable<string> FoldersNamedIn(Source source) => source.Nodes<QualifiedNameSyntax>()
        .Select(name => name.Left.ToString() == Root ? name.Right.ToString() : name.Left.ToString())
        .Where(Uses.ContainsKey);

    private static List<Source> ReadSources()
    {
        var project = Repository.PathOf($"generator/{Root}");
        return
        [
            .. from file in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories)
               let path = Path.GetRelativePath(project, file).Replace('\\', '/')
               where path.Split('/')[0] is not ("bin" or "obj")
               select new Source(path, CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot()),
        ];
    }

    private sealed record Source(string Path, SyntaxNode Tree)
    {
        /// <summary>Empty at the root.</summary>
        public string Folder => Path.Split('/') is [var first, _, ..] ? first : "";

        /// <summary>Each folder of Methods is a namespace of its own.</summary>
        public string Room => Path.Split('/') is ["Methods", var part, _, ..] ? $"Methods.{part}" : Folder;

        public IEnumerable<T> Nodes<T>() => Tree.DescendantNodes().OfType<T>();
    }
}
