namespace SafeCodegen.C.Tests;

public class RandomSpecTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("RANDOM_SPECS", 8))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void C_in_double_agrees_with_CSharp_and_C_in_float_compiles(int seed)
    {
        var build = CBuild.From(RandomSpec.Of(seed));
        AgreementTests.Walk(build);

        using var folder = new Workspace();
        folder.Write(build.Files(Precision.Single));
        folder.Run($"gcc {Workspace.Strict} -c *.c");
    }
}
