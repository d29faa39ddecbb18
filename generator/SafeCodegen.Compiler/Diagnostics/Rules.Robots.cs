namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule UrdfUnreadable = new("SAFE170", Severity.Error, "The URDF cannot be read");
    public static readonly Rule BrokenUrdf = new("SAFE171", Severity.Error, "The URDF has a mistake");
    public static readonly Rule UnsupportedUrdf = new("SAFE172", Severity.Error,
        "The file is not a plain URDF of a tree on a fixed base");
    public static readonly Rule LinkNotCovered = new("SAFE173", Severity.Error, "A link has no spheres");
    public static readonly Rule JointLacksData = new("SAFE174", Severity.Error,
        "A joint lacks a limit or a mass that its control needs");
    public static readonly Rule NotForRobots = new("SAFE175", Severity.Error, "A key does not work with 'robot'");
    public static readonly Rule AlwaysInObstacle = new("SAFE176", Severity.Warning,
        "A link is always inside an obstacle, so it is not kept out of it");
    public static readonly Rule NoRoomToMove = new("SAFE177", Severity.Warning,
        "The filter would keep the arm too far from everything to work");
}
