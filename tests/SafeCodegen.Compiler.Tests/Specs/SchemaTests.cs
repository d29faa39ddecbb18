using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using SafeCodegen.Compiler.Reading;
using YamlDotNet.RepresentationModel;

namespace SafeCodegen.Compiler.Tests.Specs;

public class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(SpecSchema.Json);

    internal static IEnumerable<KeySet> KeySets =>
        typeof(KeySet).GetProperties().Where(property => property.PropertyType == typeof(KeySet)).Select(property => (KeySet)property.GetValue(null)!);

    [Fact]
    public void The_schema_has_exactly_the_readers_keys_each_with_help()
    {
        var described = Objects(JsonNode.Parse(SpecSchema.Json)).Where(node => node["title"] is not null)
            .ToDictionary(node => (string)node["title"]!, node => node["properties"]!.AsObject());

        Assert.Equal(KeySets.Select(keys => keys.Title).Order(), described.Keys.Order());
        Assert.All(KeySets, keys => Assert.Equal(keys.Keys, described[keys.Title].Select(property => property.Key)));
        Assert.All(
            described.Values.SelectMany(properties => properties),
            property => Assert.NotNull(property.Value!["description"]));
    }

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Every_example_is_valid_and_reads_without_diagnostics(string name)
    {
        Assert.True(IsValid(Repository.SpecText(name)));
        Assert.NotNull(SpecReading.Clean(Repository.SpecText(name)).Scenario);
    }

    [Theory]
    [InlineData("sample_time", "sampel_time")]
    [InlineData("guess: 1", "gues: 1")]
    [InlineData("[-2, 2]", "[-2, 0, 2]")]
    [InlineData("barriers:", "controller: {method: best}\nbarriers:")]
    [InlineData("barriers:", "dynamics: {x: v}\nbarriers:")]
    public void A_mistake_is_not_valid(string before, string after) =>
        Assert.Equal((true, false), (IsValid(SpecReading.Matrices), IsValid(SpecReading.Matrices.Edit(before, after))));

    private static bool IsValid(string yaml)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(yaml));
        return Schema.Evaluate(JsonSerializer.SerializeToElement(AsJson(stream.Documents[0].RootNode))).IsValid;
    }

    private static object? AsJson(YamlNode node) => node switch
    {
        YamlMappingNode mapping => mapping.Children.ToDictionary(pair => pair.Key.ToString(), pair => AsJson(pair.Value)),
        YamlSequenceNode list => list.Select(AsJson).ToList(),
        _ when bool.TryParse(node.ToString(), out var flag) => flag,
        _ when double.TryParse(node.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) => number,
        _ => node.ToString() is { Length: > 0 } text ? text : null,
    };

    private static IEnumerable<JsonObject> Objects(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => Objects(member.Value)).Prepend(members),
        JsonArray items => items.SelectMany(Objects),
        _ => [],
    };
}
