using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Controller.Tests.Code;

/// <summary>
/// The examples' own code is committed under generated/. These show what it does not, and each has compiled without a
/// warning.
/// </summary>
public class SnapshotTests
{
    [Fact]
    public Task Fleet() => Snapshot(Built.From(Specs.Lift.WithFleet()), GeneratedKind.Fleet);

    [Fact]
    public Task RacbfWithSmid() => Snapshot(Built.From(Specs.Lift, ControlMethod.Racbf, smid: true), GeneratedKind.Controller);

    [Fact]
    public void The_controller_does_not_change_with_comments_the_order_of_terms_or_the_scenario()
    {
        var edited = Repository.SpecText("pillar-mass").Edit("(x - px)^2 + (y - py)^2", "(y - py)^2 + (x - px)^2 ")
            .Edit("duration: 30", "duration: 5 # shorter").Edit("0.3 + 2.2*", "0.3 + 1.2*");
        var file = SpecCompiler.Compile(edited, new() { FullEvidence = true }).Files.Single();
        Assert.Equal(Built.Example("pillar-mass").Text(GeneratedKind.Controller), file.Text);
    }

    private static Task Snapshot(Built built, GeneratedKind kind) => Verify(built.Text(kind)).UseDirectory("Snapshots");
}
