using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests.Release;

/// <summary>
/// What version 0.1.0 gave its users is still there. That version wrote the files in Contract from the specs in
/// Specs, and none of them is ever refreshed.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("tests/SafeCodegen.Cli.Tests/Release");

    private static readonly string[] Names =
        [.. Directory.GetFiles(Path.Combine(Folder, "Specs")).Select(path => Path.GetFileName(path).Split('.')[0])];

    private static readonly Lazy<Dictionary<string, CompileResult>> Results = new(() =>
        Names.ToDictionary(name => name, name => SpecCompiler.Compile(SpecText(name), new() { WithScenario = true })));

    private static readonly Lazy<Assembly> App = new(BuildApp);

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Specs => [.. Names];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_program_written_against_the_release_still_runs() =>
        App.Value.GetType("Program")!.GetMethod("Run")!.CreateDelegate<Action>()();

    [Theory]
    [MemberData(nameof(Specs))]
    public void A_released_spec_builds_without_warnings_and_keeps_its_members(string name)
    {
        var result = Results.Value[name];
        var keepsItsNumbers = SpecText(name).Contains("method:", StringComparison.Ordinal);
        var members = result.Files.SelectMany(file => file.Kind == GeneratedKind.NativeHeader
            ? Regex.Matches(file.Text, @"^\w.*\);", RegexOptions.Multiline).Select(declaration => declaration.Value)
            : MembersOf(App.Value.GetType(file.TypeName)!, keepsItsNumbers));

        Assert.DoesNotContain(result.Diagnostics, found => found.Rule.Severity > Compiler.Diagnostics.Severity.Note);
        Assert.Empty(Released($"{name}.members").Except(members));
    }

    [Theory]
    [InlineData("check", "pendulum")]
    [InlineData("check", "pillar")]
    [InlineData("check", "learner")]
    [InlineData("compare", "shuttle")]
    [InlineData("stress", "shuttle", "--runs", "2", "--spread", "0.01")]
    public void A_command_keeps_its_JSON_keys(string command, string name, params string[] options)
    {
        var run = ToolRun.Of([command, _scratch.Spec(SpecText(name)), "--json", .. options]);
        Assert.Empty(Released($"{name}.{command}").Except(KeysOf(run.Json, "")));
    }

    [Fact]
    public void A_simulation_keeps_its_JSON_keys_and_its_columns_in_their_order()
    {
        var csv = _scratch.PathOf("run.csv");
        var run = ToolRun.Of("simulate", _scratch.Spec(SpecText("shuttle")), "--json", "--csv", csv);
        var columns = Released("shuttle.columns");

        Assert.Empty(Released("shuttle.simulate").Except(KeysOf(run.Json, "")));
        Assert.Equal(columns, new Csv(csv).Header.Take(columns.Length));
    }

    private static string SpecText(string name) => File.ReadAllText(Path.Combine(Folder, "Specs", $"{name}.safe.yaml"));

    private static string[] Released(string name) => File.ReadAllLines(Path.Combine(Folder, "Contract", $"{name}.txt"));

    private static Assembly BuildApp()
    {
        var source = File.ReadAllText(Path.Combine(Folder, "Program.cs.txt"));
        var program = new GeneratedFile(GeneratedKind.Controller, "Program.cs", "Program", source);
        var results = Results.Value.Values;
        return CompiledSpec.Load(results.First() with { Files = [.. results.SelectMany(each => each.Files), program] }).Assembly;
    }

    /// <summary>Signatures with the names of their parameters, which callers may have written.</summary>
    private static IEnumerable<string> MembersOf(Type type, bool withValues)
    {
        const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var members = type.GetMembers(Declared).Select(member => member switch
        {
            MethodBase method => $"{Static(method.IsStatic)}{method} [{string.Join(", ", method.GetParameters().Select(each => each.Name))}]",
            FieldInfo { IsLiteral: true } constant => $"const {constant}{Value(constant.GetRawConstantValue())}",
            FieldInfo field => $"{Static(field.IsStatic)}{field}",
            _ => null,
        });
        return members.Concat(type.GetInterfaces().Select(contract => $"implements {contract}")).OfType<string>()
            .Select(member => $"{type.Name}: {member}".Replace("System.", "", StringComparison.Ordinal))
            .Concat(type.GetNestedTypes().SelectMany(nested => MembersOf(nested, withValues)));

        static string Static(bool isStatic) => isStatic ? "static " : "";

        string Value(object? value) =>
            withValues && value is double number ? " = " + number.ToString("G10", CultureInfo.InvariantCulture) : "";
    }

    /// <summary>A list's items share one path. Witnesses are left out: where a search ends is no part of the contract.</summary>
    private static IEnumerable<string> KeysOf(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object when !path.EndsWith("_at", StringComparison.Ordinal) =>
            value.EnumerateObject().SelectMany(key => KeysOf(key.Value, $"{path}.{key.Name}").Prepend($"{path}.{key.Name}")),
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => KeysOf(item, path + "[]")),
        _ => [],
    };
}
