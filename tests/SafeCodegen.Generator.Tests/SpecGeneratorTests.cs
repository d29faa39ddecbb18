using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis;
using SafeCodegen.Compiler;

namespace SafeCodegen.Generator.Tests;

public class SpecGeneratorTests
{
    private const string StartsPastItsWall = """
        name: Wall
        sample_time: 0.01
        states: {x: [-2, 2]}
        inputs: [u]
        dynamics: {x: u}
        barriers: {wall: x <= 1}
        controller: {method: ebsf}
        scenario: {duration: 1, start: {x: 1.5}}
        """;

    private static readonly string Pillar = Repository.SpecText("pillar"), Friction = Repository.SpecText("friction");

    [Theory]
    [InlineData("My.App", "My.App.PillarController")]
    [InlineData("", "PillarController")]
    [InlineData("my-robot.2d", "my_robot._2d.PillarController")]
    [InlineData("Lab.event", "Lab.event.PillarController")]
    [InlineData("Lab.System", "Lab.System.PillarController")]
    public void The_class_lands_in_the_root_namespace(string rootNamespace, string expected) =>
        Assert.NotNull(new UserProject(rootNamespace).Save("pillar.safe.yaml", Pillar).Save("other.yaml", "not: a spec").Build().GetTypeByMetadataName(expected));

    [Fact]
    public void The_scenario_comes_with_the_simulation_package()
    {
        var project = new UserProject().Save("pillar.safe.yaml", Pillar);
        Assert.Null(project.Build().GetTypeByMetadataName("App.PillarScenario"));
        Assert.NotNull(project.AddSimulation().Build().GetTypeByMetadataName("App.PillarScenario"));
    }

    [Fact]
    public void A_mistake_is_reported_at_its_place_and_stops_no_other_spec()
    {
        var broken = Pillar.Edit("(y - py)^2", "(y - {0})^2").Edit("(x - px)^2", "(x - pz)^2").Edit("sample_time", "sample_tme");
        var result = new UserProject().Save("a/pillar.safe.yaml", broken).Save("friction.safe.yaml", Friction).Generate();

        var expected = SpecCompiler.Compile(broken, new()).Diagnostics.Select(found => found.Format("a/pillar.safe.yaml")).ToList();
        Assert.InRange(expected.Count, 2, 10);
        Assert.Equal(expected, Problems(result));
        Assert.Equal("App/FrictionController.g.cs", Assert.Single(result.GeneratedSources).HintName);
    }

    [Theory]
    [InlineData("[*.safe.yaml]", "error", DiagnosticSeverity.Error)]
    [InlineData("[*]", "suggestion", DiagnosticSeverity.Info)]
    [InlineData("[*.cs]", "none", null)]
    [InlineData("[other/*.safe.yaml]", "none", DiagnosticSeverity.Warning)]
    public void An_editorconfig_sets_the_severity_of_a_warning(string section, string setting, DiagnosticSeverity? expected)
    {
        var project = new UserProject()
            .Save(Path.Combine(Repository.Root, "app", "specs", "wall.safe.yaml"), StartsPastItsWall)
            .Save(Path.Combine(Repository.Root, "app", ".editorconfig"), $"{section}\ndotnet_diagnostic.SAFE084.severity = {setting}");
        Assert.Equal(expected, project.Generate().Diagnostics.SingleOrDefault(found => found.Id == "SAFE084")?.Severity);
    }

    [Fact]
    public void An_editorconfig_cannot_silence_an_error()
    {
        var project = new UserProject()
            .Save(Path.Combine(Repository.Root, "empty.safe.yaml"), "")
            .Save(Path.Combine(Repository.Root, ".editorconfig"), "[*]\ndotnet_diagnostic.SAFE001.severity = none");
        Assert.Equal(DiagnosticSeverity.Error, Assert.Single(project.Generate().Diagnostics).Severity);
    }

    [Fact]
    public void A_file_that_cannot_be_read_is_an_error() =>
        Assert.StartsWith("gone.safe.yaml(1,1): error SAFE098",
            Assert.Single(Problems(new UserProject().Save("gone.safe.yaml", null).Generate())), StringComparison.Ordinal);

    [Fact]
    public void Two_specs_may_share_a_file_name_and_two_namespaces_a_class_name()
    {
        var built = new UserProject().Save("a/plant.safe.yaml", Pillar).Save("b/plant.safe.yaml", "namespace: Other\n" + Pillar).Build();
        Assert.NotNull(built.GetTypeByMetadataName("App.PillarController"));
        Assert.NotNull(built.GetTypeByMetadataName("Other.PillarController"));
    }

    [Theory]
    [InlineData("name: Pillar")]
    [InlineData("name: PILLAR")]
    [InlineData("name: Pillar\nnamespace: Other\nemit: {native: true}")]
    public void A_second_spec_for_one_class_is_an_error_at_its_name(string name)
    {
        var project = new UserProject().Save("a.safe.yaml", "emit: {native: true}\n" + Pillar).Save("b.safe.yaml", $"\n{name}\n{Pillar.Edit("name: Pillar", "")}");
        Assert.StartsWith("b.safe.yaml(2,7): error SAFE097: a.safe.yaml already makes ", Assert.Single(Problems(project.Generate())), StringComparison.Ordinal);
        Assert.NotNull(project.Build().GetTypeByMetadataName("App.PillarController"));
        Assert.Empty(Problems(project.Save("b.safe.yaml", Friction).Generate()));
    }

    [Fact]
    public void Only_an_edit_of_its_own_file_regenerates_a_spec()
    {
        var project = new UserProject().Save("pillar.safe.yaml", Pillar).Save("friction.safe.yaml", Friction);
        Assert.Equal([true, true], Regenerated(project));
        Assert.Equal([false, false], Regenerated(project.AddCSharp("class Added { }")));
        Assert.Equal([false, false], Regenerated(project.Save("pillar.safe.yaml", Pillar)));
        Assert.Equal([false, true], Regenerated(project.Save("friction.safe.yaml", Friction.Edit("gamma: 10", "gamma: 9"))));
        Assert.Equal([false, false, true], Regenerated(project.Save("third.safe.yaml", Pillar.Edit("name: Pillar", "name: Third"))));
    }

    [Fact]
    public void A_cancelled_run_leaves_nothing_behind()
    {
        var project = new UserProject().Save("pillar.safe.yaml", Pillar);
        Assert.ThrowsAny<OperationCanceledException>(() => project.Generate(new(canceled: true)));
        Assert.Single(project.Generate().GeneratedSources);
    }

    [Theory]
    [InlineData(1252, 65001)]
    [InlineData(1252, 1251)]
    [InlineData(1200, 65001)]
    public void A_file_that_the_host_misread_is_decoded_again(int savedAs, int readAs)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var text = Pillar.Edit("(x - px)^2", "(x - px)²");
        var (bytes, path) = (Encoding.GetEncoding(savedAs).GetBytes(text), Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.safe.yaml"));
        File.WriteAllBytes(path, bytes);
        var result = new UserProject().Save(path, Encoding.GetEncoding(readAs).GetString(bytes), Encoding.GetEncoding(readAs)).Generate();
        File.Delete(path);
        Assert.Equal(SpecCompiler.Compile(text, new() { RootNamespace = "App" }).Files[0].Text, Assert.Single(result.GeneratedSources).SourceText.ToString());
    }

    private static IEnumerable<string> Problems(GeneratorRunResult result) =>
        result.Diagnostics.Where(found => found.Severity > DiagnosticSeverity.Info)
            .Select(found => new DiagnosticFormatter().Format(found, CultureInfo.InvariantCulture));

    private static List<bool> Regenerated(UserProject project)
    {
        static List<bool> Ran(IEnumerable<IncrementalGeneratorRunStep> steps) => [.. steps.Select(step => step.Outputs[0].Reason != IncrementalStepRunReason.Cached)];
        var result = project.Generate();
        var compiled = Ran(result.TrackedSteps[SpecGenerator.CompileStep]);
        Assert.Equal(compiled, Ran(result.TrackedOutputSteps[WellKnownGeneratorOutputs.SourceOutput]));
        return compiled;
    }
}
