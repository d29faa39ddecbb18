namespace SafeCodegen.Compiler.Reading;

internal sealed partial record KeySet
{
    public static KeySet Robot { get; } =
        new("the robot", "urdf", "control", "error", "joints", "spheres", "payload", "self_collision");

    public static KeySet RobotError { get; } = new("the robot's error", "position", "speed");

    public static KeySet Joint { get; } =
        new("a joint", "locked", "range", "speed", "acceleration", "effort", "armature", "disturbance");

    public static KeySet Payload { get; } = new("the payload", "link", "at", "mass");

    public static KeySet SelfCollision { get; } = new("the self_collision section", "except");

    public static KeySet Obstacle { get; } = new("an obstacle", "plane", "box", "capsule", "spheres");

    public static KeySet Plane { get; } = new("a plane", "point", "normal");

    public static KeySet Box { get; } = new("a box", "center", "size", "rpy");

    public static KeySet Capsule { get; } = new("a capsule", "from", "to", "radius");
}
