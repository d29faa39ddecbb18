using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Code;

public partial class NameTests
{
    private static readonly string[] Original =
        ["x", "y", "vx", "vy", "left", "right", "wall", "wall_speed", "drag", "slope", "fence", "post", "rocks", "cx", "cy", "radius", "speed"];

    private static readonly string Rover = (Specs.Rover + "\nscenario: {duration: 3, start: {y: 1}, track: {x: 3, y: 3}}").WithFleet();

    private static readonly string Guarded = Rover.Edit("  method: ebsf\n", "");

    [Theory]
    [InlineData("base class int double this new ref in out default operator namespace static event checked params __arglist")]
    [InlineData("State Input ToString Equals GetType ThetaValues point parameters MarginValues Finalize Reset Step Table RocksRow TableRow row floors")]
    [InlineData("state wish input status checksum gradient rate least sum cutoff value values block Math StepMath Alpha Vector")]
    [InlineData("θ Θ ω 角度 _ __ _1 x_ X ı İ e i lambda a_b aB A_B")]
    [InlineData("var field await nameof when with global dynamic record async get set value init scoped file required")]
    [InlineData("xMin x xMax x_min time controller written unknowns theta derivative path reference given first count index remaining")]
    public void Any_name_gives_the_same_controller(string names)
    {
        var replacements = Original.Zip(names.Split(' ')).ToDictionary();
        var renamed = Word().Replace(Rover, match => replacements.GetValueOrDefault(match.Value, match.Value));
        AssertClose(Built.From(Rover).Simulate().Samples[^1].State, Built.From(renamed).Simulate().Samples[^1].State, 1e-9);
        Assert.Equal(names.Split(' ')[..4], Built.From(renamed, ControlMethod.Racbf, smid: true).Controller().Info.States);
    }

    [Theory]
    [InlineData("ISafe", "My.System")]
    [InlineData("I", "Game.Math.Vector")]
    [InlineData("class", "int.base")]
    [InlineData("Set", "SafeCodegen")]
    public void Any_class_name_and_namespace_compile(string name, string space)
    {
        var built = Built.From(Rover.Edit("name: Rover", $"name: {name}\nnamespace: {space}").Edit("wall_speed", "controller"));
        Assert.Equal($"{space}.{name}Controller", built.Controller().GetType().FullName);
        Assert.Equal($"{space}.{name}Fleet", built.TypeOf(GeneratedKind.Fleet).FullName);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Acme.Runtime")]
    public void No_type_of_the_users_can_stand_in_for_one_that_the_code_names(string? space)
    {
        var spec = (space is null ? Rover : Guarded).Edit("fleet: true", "fleet: true, native: true");
        var result = SpecCompiler.Compile(spec, new() { RootNamespace = space, WithScenario = true });
        var words = result.Files.SelectMany(file => Word().Matches(file.Text)).Select(match => match.Value).Distinct();

        // A global System or SafeCodegen would hide the libraries from the user's own code too.
        var names = words.Where(word => char.IsAsciiLetterUpper(word[0]) && !word.StartsWith("Rover", StringComparison.Ordinal))
            .Except(space is null ? ["System", "SafeCodegen"] : []);
        var types = string.Concat(
            names.Select(name => $"internal sealed class {name} {{ }} internal sealed class {name}<TOwn> {{ }}\n"));
        var own = new GeneratedFile(GeneratedKind.Fleet, "Own.cs", "Own", space is null ? types : $"namespace {space} {{ {types} }}");
        Assert.Equal("Rover", Cli.CompiledSpec.Load(result with { Files = [.. result.Files, own] }).CreateController().Info.Name);
    }

    [Theory]
    [InlineData("")]
    [InlineData("method: ebsf")]
    public void A_namespace_may_hold_the_names_of_the_runtimes_types(string settings) =>
        Assert.Equal("Acme.Vector.StepMath", Built.Case("namespace", settings).ControllerType.Namespace);

    [Fact]
    public void The_specs_names_keep_their_spelling_in_the_code()
    {
        var spec = Specs.Lift.Edit("speed", "need").Edit("height", "ceiling").Edit("thrust", "status");
        var text = Built.From(spec).Text(GeneratedKind.Controller);
        Assert.Matches(@"double status = ", text);
        Assert.Equal(["ceiling", "need"], StateLocal().Matches(text).Select(match => match.Groups[1].Value).Distinct());
    }

    [GeneratedRegex(@"double (\w+) = state\.")]
    private static partial Regex StateLocal();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
