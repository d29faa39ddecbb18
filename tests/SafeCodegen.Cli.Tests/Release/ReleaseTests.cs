using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using SafeCodegen.Cli.Upgrade;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Reading;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Tests.Release.ReleasedSpecs;

namespace SafeCodegen.Cli.Tests.Release;

/// <summary>
/// What each release gave its users is still there. That release wrote its folder of Contract from the files in Specs.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Specs => [.. Names];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_program_written_against_the_release_still_runs() =>
        App.GetType("Program")!.GetMethod("Run")!.CreateDelegate<Action>()();

    [Theory]
    [MemberData(nameof(Specs))]
    public void A_released_spec_builds_without_warnings_and_keeps_its_members(string name)
    {
        var result = Results[name];

        Assert.DoesNotContain(result.Diagnostics, found => found.Rule.Severity > Compiler.Diagnostics.Severity.Note);
        AssertKept($"{name}.members", result.Files.SelectMany(file => file.Kind == GeneratedKind.NativeHeader
            ? Regex.Matches(file.Text, @"^\w.*\);", RegexOptions.Multiline).Select(declaration => declaration.Value)
            : MembersOf(App.GetType(file.TypeName)!, withValues: result.Design!.Choice.KeepsPaperDefaults)));
    }

    [Theory]
    [InlineData("convoy")]
    [InlineData("learner")]
    [InlineData("moving-obstacles")]
    [InlineData("shuttle")]
    public void Its_C_keeps_its_functions_and_its_constants(string name)
    {
        var files = SpecCompiler.Compile(Text(name), new() { InC = Precision.Double }).Files;

        AssertKept($"{name}.c", DeclarationsOf(files.Single(file => file.Kind == GeneratedKind.CHeader).Text));
    }

    [Fact]
    public void Every_released_spec_runs_the_same_once_upgraded()
    {
        var upgraded = Names.ToDictionary(name => name, Upgraded);
        var app = Load(upgraded.Values);

        Assert.All(Names, name => Assert.Equal(Run(App, Results[name]), Run(app, upgraded[name])));
    }

    [Theory]
    [InlineData("check", "pendulum")]
    [InlineData("check", "pillar")]
    [InlineData("check", "learner")]
    [InlineData("check", "swing")]
    [InlineData("compare", "shuttle")]
    [InlineData("stress", "shuttle", "--runs", "2", "--spread", "0.01")]
    public void A_command_keeps_its_JSON_keys(string command, string name, params string[] options) =>
        AssertKept($"{name}.{command}",
            KeysOf(ToolRun.Of([command, _scratch.Spec(Text(name)), "--json", .. options]).Json, ""));

    [Theory]
    [InlineData("shuttle")]
    [InlineData("swing")]
    public void A_simulation_keeps_its_JSON_keys_and_its_columns_in_their_order(string name)
    {
        var csv = _scratch.PathOf("run.csv");
        var run = ToolRun.Of("simulate", _scratch.Spec(Text(name)), "--json", "--csv", csv);

        AssertKept($"{name}.simulate", KeysOf(run.Json, ""));
        Assert.All(Contracts($"{name}.columns"), columns =>
            Assert.Equal(columns, new Csv(csv).Header.Take(columns.Length)));
    }

    private static void AssertKept(string contract, IEnumerable<string> present) =>
        Assert.Empty(Contracts(contract).SelectMany(lines => lines).Except(present));

    private static CompileResult Upgraded(string name)
    {
        var file = Encoding.UTF8.GetBytes(Text(name));
        var options = OptionsOf(name) with { ReportsContradictions = true };
        var before = Results[name].Design!.Choice.GuardIsUnasked ? Compile(file) : Results[name];
        var upgrade = SpecUpgrade.Of(file, before, Compile);
        Assert.Equal(2, SpecReader.VersionOf(SpecText.Decode(upgrade.File)));
        return upgrade.Result;

        CompileResult Compile(byte[] bytes) => SpecCompiler.Compile(SpecText.Decode(bytes), options);
    }

    /// <summary>The figures of each sample that a controller decides, end to end.</summary>
    private static List<double> Run(Assembly app, CompileResult result)
    {
        List<double> figures = [];
        var controller = Create<ISafeController>(GeneratedKind.Controller);
        Simulator.Run(controller, Create<IScenario>(GeneratedKind.Scenario), new()
        {
            OnSample = sample => figures.AddRange(
            [
                .. sample.State, .. sample.Input, (int)sample.Status, sample.SoftMargin, sample.Caution, .. sample.Path,
                .. sample.Reference, .. sample.Theta.Concat(sample.Lambda).Select(estimate => estimate.Value),
            ]),
        });
        return figures;

        T Create<T>(GeneratedKind kind) =>
            (T)Activator.CreateInstance(app.GetType(result.Files.Single(file => file.Kind == kind).TypeName)!)!;
    }

    /// <summary>Functions, lists of positions, flags with their values, and the names of macros.</summary>
    private static IEnumerable<string> DeclarationsOf(string header) =>
        Regex.Matches(header, @"(?m)^\w[\w *]*\([^;{]*\);|^enum\s*\{[\w\s,]*\};|\b[A-Z]\w+ = -?\d+|^#define \w+")
            .Select(declaration => Regex.Replace(declaration.Value, @"\s+", " "));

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
            .Select(member => member.Replace($"{Second}.", "", StringComparison.Ordinal))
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
