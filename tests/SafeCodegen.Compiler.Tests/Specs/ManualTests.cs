using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler.Tests.Specs;

public class ManualTests
{
    private static readonly string Reference = File.ReadAllText(Repository.PathOf("docs/spec.md"));

    [Fact]
    public void The_table_of_diagnostics_has_every_rule_once_with_what_to_do()
    {
        var rules = typeof(Rules).GetFields().Select(entry => (Rule)entry.GetValue(null)!).ToList();
        var page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));
        var rows = Regex.Matches(page, @"(?m)^\| (SAFE\d+) \| (\w+) \| (.+?) \| .+ \|$")
            .Select(row => row.Groups)
            .Select(cells => new Rule(cells[1].Value, Enum.Parse<Severity>(cells[2].Value, true), cells[3].Value));
        Assert.Equal(
            rules.OrderBy(rule => rule.Code, StringComparer.Ordinal),
            rows.OrderBy(rule => rule.Code, StringComparer.Ordinal));
        Assert.Distinct(rules.Select(rule => rule.Code));
    }

    [Fact]
    public void The_references_examples_compile_without_warnings()
    {
        var examples = Regex.Matches(Reference, "```yaml\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(examples);
        var diagnostics = examples.SelectMany(example => SpecCompiler.Compile(example.Groups[1].Value, new() { WithScenario = true }).Diagnostics);
        Assert.DoesNotContain(diagnostics, found => found.Rule.Severity != Severity.Note);
    }

    [Fact]
    public void The_reference_names_every_key_and_function()
    {
        var pages = Reference + File.ReadAllText(Repository.PathOf("docs/robots.md"));
        var code = Regex.Matches(pages, "`[^`\n]+`").SelectMany(span => Regex.Split(span.Value, @"\W")).ToHashSet();
        Assert.Empty(SchemaTests.KeySets.SelectMany(keys => keys.Keys).Concat(Functions.Names).Except(code));
    }

    [Fact]
    public void The_reference_states_every_limit()
    {
        var stated = Regex.Matches(Reference[Reference.IndexOf("## Limits", StringComparison.Ordinal)..], @"\d[\d,]*")
            .Select(number => int.Parse(number.Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture));
        var limits = typeof(SpecLimits).GetFields().Select(limit => (int)limit.GetRawConstantValue()!);
        int[] ofAlgebra = [ExpressionGraph.MaxDepth, ExpressionGraph.MaxSize, Rational.MaxBits, ProductRules.MaxExponent];
        Assert.Empty(limits.Concat(ofAlgebra).Append(Polytope.MaxVertices).Except(stated));
    }
}
