namespace SafeCodegen.Compiler.Tests.Specs;

public class ExampleTests
{
    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Every_example_reads_without_diagnostics(string name) => Assert.NotNull(Reading.Clean(Repository.SpecText(name)).Scenario);
}
