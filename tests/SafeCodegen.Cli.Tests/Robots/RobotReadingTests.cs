using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Cli.Tests.Robots;

public class RobotReadingTests
{
    private const string Sphere = """<sphere radius="0.05"/>""";

    [Theory]
    [InlineData("""<link name="foot"/>""", """<xacro:include filename="a"/>""", "SAFE172", 4, "xacro arm")]
    [InlineData("""xyz="0.2 0 0"/>""", """xyz="${a} 0 0"/>""", "SAFE172", 22, "xacro arm")]
    [InlineData("continuous", "floating", "SAFE172", 5, "fixed base")]
    [InlineData("""<child link="weight"/>""", """<child link="tip"/>""", "SAFE172", 29, "closes a loop")]
    [InlineData("""<parent link="foot"/>""", """<parent link="tip"/>""", "SAFE172", 5, "closes a loop")]
    [InlineData("</robot>", "", "SAFE171", 38, "not valid XML")]
    [InlineData("<robot ", """<!DOCTYPE robot [<!ENTITY a SYSTEM "a.xml">]><robot """, "SAFE171", 2, "never expanded")]
    [InlineData("""<parent link="boom-1"/>""", """<parent link="boom1"/>""", "SAFE171", 21, "'boom-1'")]
    [InlineData("""<link name="foot"/>""", """<link name="foot"/><link name="loose"/>""", "SAFE171", 4,
        "No joint joins")]
    [InlineData("\"0.05 0 0.4", "\"0,05 0 0,4", "SAFE171", 14, "point for decimals")]
    [InlineData("mimic joint=\"luff\"", "mimic joint=\"balance\"", "SAFE171", 31, "circle")]
    [InlineData(Sphere, """<mesh filename="tip.stl"/>""", "SAFE173", 25, "safecodegen spheres")]
    [InlineData($"<collision><geometry>{Sphere}</geometry></collision>",
        $"<visual><geometry>{Sphere}</geometry></visual>", "SAFE173", 25, "'tip'")]
    [InlineData($"<collision><geometry>{Sphere}</geometry></collision>",
        "<visual><geometry><cone/></geometry></visual>", "SAFE173", 25, "'tip'")]
    [InlineData("<mimic ", """<limit lower="1" upper="2"/><mimic """, "SAFE174", 29, "leaves no room")]
    [InlineData("velocity=\"0.8\"", "velocity=\"0\"", "SAFE174", 21, "{reach: {speed: 1}}")]
    public void A_mistake_in_the_URDF_is_reported_at_its_line(string before, string after, string code,
        int line, string advice)
    {
        var found = Assert.Single(Crane.Compile(Crane.Spec, Crane.Urdf.Edit(before, after)).Diagnostics);

        Assert.Equal((code, "crane.urdf", line), (found.Rule.Code, found.Span.File, found.Span.Line));
        Assert.Contains(advice, found.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("robot:", "jitter: 0.001\nrobot:", "'jitter'")]
    [InlineData("robot:", "emit: {fleet: true}\nrobot:", "no fleet")]
    [InlineData("robot:", "states: {x: [0, 1]}\nrobot:", "The URDF gives the plant")]
    [InlineData("{outputs:", "{observer: true, outputs:", "no observer")]
    [InlineData("{outputs:", "{method: ebsf, outputs:", "one method")]
    [InlineData("control: velocity", "control: torque\n  joints: {luff: {effort: 5}}", "just to hold the arm")]
    [InlineData("control: velocity", "control: velocity\n  joints: {luff: {locked: 2}}", "outside its range")]
    [InlineData("control: velocity", "control: velocity\n  joints: {balance: {locked: 0}}", "which leads it")]
    [InlineData("roof: tip.z", "roof: tipp.z", "'tip.z'")]
    [InlineData("[0, 0, 3]", "[0, 0, -3]", "normal points")]
    [InlineData("slew_1: -0.6", "slew_1: 1.57", "'tip' and 'crate'")]
    public void What_a_robot_cannot_honour_is_reported(string before, string after, string advice) => Assert.Contains(
        Crane.Compile(Crane.Spec.Edit(before, after).Edit("reach: 0.1", "reach: 0.2")).Diagnostics,
        found => found.Rule.Severity != Severity.Note && found.Message.Contains(advice, StringComparison.Ordinal));

    [Theory]
    [InlineData("0.5", "{}", -0.6, 1.2, 1)]
    [InlineData("-0.5", "{}", -1.2, 0.6, 1)]
    [InlineData("0.1", "{}", -1.6, 1.4, 2)]
    [InlineData("0.5", "{luff: {range: [-1, 1], speed: 3}}", -0.6, 1, 1)]
    [InlineData("0.5", "{balance: {range: [0, 2], speed: 0.25}}", -0.4, 1.4, 0.5)]
    public void A_leader_keeps_to_the_limits_of_the_joint_that_mimics_it(
        string multiplier, string joints, double low, double high, double speed)
    {
        var urdf = Crane.Urdf.Edit("multiplier=\"0.5\"", $"multiplier=\"{multiplier}\"")
            .Edit("<mimic ", """<limit lower="-0.1" upper="0.8" velocity="0.5" acceleration="0.1"/><mimic """);
        var spec = Crane.Spec.Edit("control: velocity", $"control: acceleration\n  joints: {joints}");
        var luff = Crane.Compile(spec, urdf).Design!.Spec.Robot!.Joints[1];

        Assert.InRange(luff.Range!.Value.Low, low, low + 1e-9);
        Assert.InRange(luff.Range.Value.High, high - 1e-9, high);
        Assert.Equal(speed, luff.Speed);
        Assert.Equal(multiplier == "0.1" ? 1 : 0.2, luff.Acceleration, 12);
    }

    [Theory]
    [InlineData("0", true)]
    [InlineData("50", false)]
    public void Friction_that_would_throw_a_light_link_about_asks_for_an_armature(string armature, bool warns)
    {
        var spec =
            Crane.Spec.Edit("control: velocity", $"control: torque\n  joints: {{luff: {{armature: {armature}}}}}");
        var found = Crane.Compile(spec, Crane.Urdf.Edit("friction=\"0.1\"", "friction=\"25\"")).Diagnostics;

        Assert.Equal(warns, found.Any(each => each.Rule == Rules.NoRoomToMove));
    }

    [Fact]
    public void A_link_with_a_mass_and_no_spheres_is_named() =>
        Assert.Equal(["boom-1"], Crane.Compile(Crane.Spec).Design!.Spec.Robot!.LinksWithoutSpheres);

    [Fact]
    public void Only_pairs_that_cannot_meet_are_left_out_as_never_meeting()
    {
        var design = (RobotDesign)Crane.Compile(Crane.Spec).Design!.Law;
        var apart = design.LeftOut.Where(pair => pair.Reason == LeftOutReason.NeverMeet)
            .Select(pair => $"{pair.Link} {pair.Other}");

        Assert.Equal(
            ["mast crate", "mast floor", "mast pole", "weight floor", "weight mast", "weight pole", "weight tip"],
            apart.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void The_spheres_of_a_solid_hold_all_of_it()
    {
        var (frame, random) = (new Pose(Mat3.FromRollPitchYaw(new(0.3, 1, 2)), new(1, 2, 3)), new Random(3));
        for (var k = 0; k < 200; k++)
        {
            var (size, turn) = (Vec3.Each(_ => Math.Pow(10, -2 * random.NextDouble())), 7 * random.NextDouble());
            var (radius, length, along) = (size.X.Constant, size.Z.Constant, Edge());
            var rim = new Vec3(radius * Math.Cos(turn), radius * Math.Sin(turn), along * length);
            Holds(new BoxShape(size, frame, default), Vec3.Each(axis => size[axis] * Edge()));
            Holds(new CylinderShape(radius, length, frame, default), rim);
            Holds(new CapsuleShape(radius, length, frame, default), rim);
            Holds(new CapsuleShape(radius, length, frame, default), new(rim.X, 0, rim.Y + rim.Z));
        }

        double Edge() => Math.Clamp((2 * random.NextDouble()) - 1, -0.5, 0.5);

        void Holds(Shape shape, Vec3 point) =>
            Assert.Contains(ShapeCover.Of(shape), ball =>
                ((frame * point) - ball.Center).Length <= ball.Radius + 1e-12);
    }

    [Fact]
    public void The_example_comes_within_two_centimetres_of_its_clutter_with_every_step_proved()
    {
        var run = ToolRun.Of("simulate", Repository.PathOf("specs/robots/cell.safe.yaml"), "--json");

        Assert.Equal((0, "", 0), (run.ExitCode, run.Error, run.Number("unproved_steps")));
        Assert.InRange(run.Json.GetProperty("min_margins").GetProperty("clutter").GetDouble(), 0, 0.02);
    }
}
