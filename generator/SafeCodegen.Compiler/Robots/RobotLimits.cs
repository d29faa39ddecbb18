namespace SafeCodegen.Compiler.Robots;

/// <summary>
/// Far above real arms. They keep a stray file from hanging the compiler, or an editor that hosts it.
/// </summary>
public static class RobotLimits
{
    public const int UrdfCharacters = 4_000_000;
    public const int XmlDepth = 32;
    public const int Links = 500;

    /// <summary>Those of the file that are not fixed.</summary>
    public const int UrdfJoints = 128;

    /// <summary>Those that are not locked either, mimic joints included.</summary>
    public const int Joints = 32;

    public const int Spheres = 512;
    public const int Obstacles = 200;

    /// <summary>Of one of the arm's spheres and an obstacle, a row or another of its spheres.</summary>
    public const int Pairs = 250_000;

    /// <summary>The size of a length, a mass or an angle. Squares of sums of them stay far from overflow.</summary>
    public const double Number = 1e6;
}
