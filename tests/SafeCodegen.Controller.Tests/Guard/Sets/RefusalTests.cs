using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>What a guard on sets cannot do is an error that names its cause and its line.</summary>
public class RefusalTests
{
    private const string Slide = """
        version: 2
        name: Slide
        sample_time: 0.01
        delay: 0.01
        states:
          x: [-1, 1]
          v: [-1, 1]
        inputs: {u: [-1, 1]}
        parameters: {wall: {value: 0.5, range: [0, 1]}}
        dynamics: {x: v, v: u}
        barriers: {stop: x <= wall}

        """;

    [Theory]
    [InlineData("x: [-1, 1]", "x: {range: [-1, 1], measured: false}", "SAFE150", 6, "'x' is not measured")]
    [InlineData("wall}\n", "wall}\ncontroller: {method: ebsf}", "SAFE151", 12, "do not work with 'delay'")]
    [InlineData("wall}\n", "wall}\nemit: {fleet: true}", "SAFE151", 12, "A fleet does not work with 'delay'")]
    [InlineData("range: [0, 1]", "range: [0, 1], drift: 0.1", "SAFE152", 11, "Write a 'backup'")]
    [InlineData("v: u}", "v: u - 100000*v}", "SAFE153", 3, "more than 100 pieces")]
    [InlineData("wall}\n", "wall}\nbackup: {horizon: 99, law: {u: -v}}", "SAFE153", 12, "more than 5000 pieces")]
    public void Each_is_refused(string before, string after, string id, int line, string words)
    {
        var error = Assert.Single(ErrorsOf(Slide.Edit(before, after)));
        Assert.Equal((id, line), (error.Rule.Code, error.Span.Line));
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_hidden_state_that_settles_by_itself_is_accepted() => Assert.Empty(ErrorsOf(Slide
        .Edit("inputs:", "  heat: {range: [0, 9], enforce: false, measured: false}\ninputs:")
        .Edit("v: u}", "v: u, heat: v^2 - heat}")));

    [Fact]
    public void A_backup_covers_the_drift_that_a_chain_cannot() =>
        Assert.Empty(ErrorsOf(Slide.Edit("range: [0, 1]", "range: [0, 1], drift: 0.1") + "backup: {horizon: 1, law: {u: -v}}"));

    private static IEnumerable<Diagnostic> ErrorsOf(string text) =>
        SpecCompiler.Compile(text, new()).Diagnostics.Where(found => found.Rule.Severity == Severity.Error);
}
