using Microsoft.CodeAnalysis;

namespace SafeCodegen.Generator.Tests;

public class UrdfTests
{
    private const string Spec = """
        version: 2
        name: Lift
        sample_time: 0.01
        robot: {urdf: ../models/lift.urdf, control: velocity}
        """;

    private const string Urdf = """
        <robot name="lift">
          <link name="base"/><link name="car"/>
          <joint name="height" type="prismatic">
            <parent link="base"/><child link="car"/><limit lower="0" upper="1" velocity="1"/>
          </joint>
        </robot>
        """;

    private readonly UserProject _project = new UserProject().Save("app/specs/lift.safe.yaml", Spec);

    [Fact]
    public void Only_editing_its_own_URDF_compiles_a_spec_again()
    {
        _project.Save("app/models/lift.urdf", Urdf).Save("app/models/other.urdf", "").Generate();
        var steps = _project.Save("app/models/other.urdf", "<").Generate().TrackedSteps[SpecGenerator.CompileStep];
        Assert.Equal(IncrementalStepRunReason.Cached, Assert.Single(steps).Outputs[0].Reason);

        _project.Save("app/models/lift.urdf", Urdf.Edit("height", "level"));
        Assert.Single(_project.Build().GetTypeByMetadataName("App.LiftController+State")!.GetMembers("level"));
    }

    [Fact]
    public void A_URDF_that_is_missing_or_broken_is_reported_where_it_can_be_mended()
    {
        Assert.Contains("AdditionalFiles", Assert.Single(_project.Generate().Diagnostics).ToString(), StringComparison.Ordinal);

        var broken = _project.Save("app/models/lift.urdf", Urdf.Edit("prismatic", "planar")).Generate();
        Assert.StartsWith("app/models/lift.urdf(3,", Assert.Single(broken.Diagnostics).ToString(), StringComparison.Ordinal);
    }
}
