using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests.Robots;

/// <summary>A small tree with every kind of joint, and its kinematics written out by hand.</summary>
internal static class Crane
{
    public const string Urdf = """
        <?xml version="1.0"?>
        <robot name="crane">
          <!-- ROS reads a comment with -- in it. -->
          <link name="foot"/>
          <joint name="slew/1" type="continuous">
            <parent link="foot"/><child link="mast"/><origin xyz="0 0 0.1"/><axis xyz="0 0 2"/>
            <limit velocity="2" effort="60" vendor:acceleration="12"/>
          </joint>
          <link name="mast">
            <inertial><mass value="4"/><inertia ixx="0.1" iyy="0.1" izz="0.05"/></inertial>
            <collision><origin xyz="0 0 0.1"/><geometry><sphere radius="0.08"/></geometry></collision>
          </link>
          <joint name="luff" type="revolute">
            <parent link="mast"/><child link="boom-1"/><origin xyz="0.05 0 0.4"/><axis xyz="0 -1 0"/>
            <limit lower="-1.6" upper="1.4" velocity="2" effort="90"/><dynamics damping="0.5" friction="0.1"/>
          </joint>
          <link name="boom-1">
            <inertial><origin xyz="0.15 0 0" rpy="0.3 0.2 0.1"/><mass value="2"/>
              <inertia ixx="0.01" ixy="0.001" iyy="0.04" izz="0.04"/></inertial>
          </link>
          <joint name="reach" type="prismatic">
            <parent link="boom-1"/><child link="tip"/><origin xyz="0.2 0 0"/>
            <limit lower="0" upper="0.4" velocity="0.8" effort="120"/>
          </joint>
          <link name="tip">
            <inertial><mass value="1"/><inertia ixx="0.002" iyy="0.002" izz="0.002"/></inertial>
            <collision><geometry><sphere radius="0.05"/></geometry></collision>
          </link>
          <joint name="balance" type="revolute">
            <parent link="mast"/><child link="weight"/><origin xyz="-0.05 0 0.4" rpy="0 0 3.141592653589793"/>
            <axis xyz="0 -1 0"/><mimic joint="luff" multiplier="0.5" offset="0.2"/>
          </joint>
          <link name="weight">
            <inertial><origin xyz="0.3 0 0"/><mass value="1"/><inertia ixx="0.002" iyy="0.002" izz="0.002"/></inertial>
            <collision><origin xyz="0.3 0 0"/><geometry><sphere radius="0.06"/></geometry></collision>
          </link>
          <transmission name="drive"><joint name="luff"/></transmission>
        </robot>
        """;

    public const string Spec = """
        version: 2
        name: Crane
        sample_time: 0.005
        robot:
          urdf: crane.urdf
          control: velocity
          error: 0.0002
        obstacles:
          floor: {plane: {point: [0, 0, 0.05], normal: [0, 0, 3]}}
          crate: {box: {center: [0, 0.55, 0.4], size: [0.3, 0.2, 0.4], rpy: [0, 0, pi/2]}}
          pole: {capsule: {from: [-0.5, 0, 0], to: [-0.5, 0, 0.7], radius: 0.04}}
          balls: {spheres: [[0, -0.5, 0.5, 0.1], [0.4, 0.3, 0.7, 0.05]]}
        barriers:
          roof: tip.z <= 0.95
        controller: {outputs: [tip.x, tip.y, tip.z]}
        scenario:
          duration: 3
          start: {slew_1: -0.6, reach: 0.1}
          track: {tip.x: 0.45, tip.y: -0.1, tip.z: 0.4}
        """;

    public static CompileResult Compile(string spec, string urdf = Urdf) =>
        SpecCompiler.Compile(spec, new() { WithScenario = true }, named => new(named, urdf));

    /// <summary>The centre and the radius of the spheres on the mast, the tip and the weight.</summary>
    public static (double X, double Y, double Z, double Radius)[] Spheres(ReadOnlySpan<double> q)
    {
        var (slew, length, tilt) = (q[0], 0.2 + q[2], (0.5 * q[1]) + 0.2);
        return
        [
            At(0, 0.2, 0.08),
            At(0.05 + (length * Math.Cos(q[1])), 0.5 + (length * Math.Sin(q[1])), 0.05),
            At(-0.05 - (0.3 * Math.Cos(tilt)), 0.5 + (0.3 * Math.Sin(tilt)), 0.06),
        ];

        (double, double, double, double) At(double outward, double height, double radius) =>
            (outward * Math.Cos(slew), outward * Math.Sin(slew), height, radius);
    }

    /// <summary>
    /// Those of the roof, the floor, the crate, the pole, the balls, and between the tip and the mast.
    /// </summary>
    public static double[] Margins(ReadOnlySpan<double> q)
    {
        var spheres = Spheres(q);
        var (mast, tip) = (spheres[0], spheres[1]);
        return
        [
            0.95 - tip.Z,
            spheres.Min(s => s.Z - 0.05 - s.Radius),
            spheres.Min(s =>
                ToBox(Math.Abs(s.X) - 0.1, Math.Abs(s.Y - 0.55) - 0.15, Math.Abs(s.Z - 0.4) - 0.2) - s.Radius),
            spheres.Min(s => Length(s.X + 0.5, s.Y, s.Z - Math.Clamp(s.Z, 0, 0.7)) - 0.04 - s.Radius),
            spheres.Min(s => Math.Min(
                Length(s.X, s.Y + 0.5, s.Z - 0.5) - 0.1, Length(s.X - 0.4, s.Y - 0.3, s.Z - 0.7) - 0.05) - s.Radius),
            Length(tip.X - mast.X, tip.Y - mast.Y, tip.Z - mast.Z) - 0.13,
        ];
    }

    private static double Length(double x, double y, double z) => Math.Sqrt((x * x) + (y * y) + (z * z));

    private static double ToBox(double x, double y, double z) =>
        Length(Math.Max(x, 0), Math.Max(y, 0), Math.Max(z, 0)) + Math.Min(0, Math.Max(x, Math.Max(y, z)));
}
