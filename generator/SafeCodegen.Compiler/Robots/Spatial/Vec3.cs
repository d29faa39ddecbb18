namespace SafeCodegen.Compiler.Robots;

internal readonly record struct Vec3(Real X, Real Y, Real Z)
{
    public static IReadOnlyList<string> Axes { get; } = ["x", "y", "z"];

    public static Vec3 UnitZ => new(0, 0, 1);

    public Real[] Parts => [X, Y, Z];

    /// <summary>Of a constant.</summary>
    public double Length => Math.Sqrt(Dot(this).Constant);

    public Real this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vec3 operator *(Real scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public static Vec3 Each(Func<int, Real> part) => new(part(0), part(1), part(2));

    public Real Dot(Vec3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vec3 Cross(Vec3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public Vec3 Named(string owner, string part) => X.Varying is null && Y.Varying is null && Z.Varying is null
        ? this
        : new(X.Named(owner, part + " x"), Y.Named(owner, part + " y"), Z.Named(owner, part + " z"));

    public Vec3 Snapped(double within) => new(X.Snapped(within), Y.Snapped(within), Z.Snapped(within));
}
