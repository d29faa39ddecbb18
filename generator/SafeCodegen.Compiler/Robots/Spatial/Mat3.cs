using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Robots;

/// <summary>A 3×3 matrix by its columns, which for a rotation are the axes of the turned frame.</summary>
internal readonly record struct Mat3(Vec3 X, Vec3 Y, Vec3 Z)
{
    public static Mat3 Identity => new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public Mat3 Transposed => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public Vec3 this[int column] => column == 0 ? X : column == 1 ? Y : Z;

    public static Mat3 operator +(Mat3 a, Mat3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator *(Mat3 a, Vec3 v) => (v.X * a.X) + (v.Y * a.Y) + (v.Z * a.Z);

    public static Mat3 operator *(Mat3 a, Mat3 b) => new(a * b.X, a * b.Y, a * b.Z);

    /// <summary>Each entry on and above the diagonal is asked for once.</summary>
    public static Mat3 Symmetric(Func<int, int, Real> entry)
    {
        var (xy, xz, yz) = (entry(0, 1), entry(0, 2), entry(1, 2));
        return new(new(entry(0, 0), xy, xz), new(xy, entry(1, 1), yz), new(xz, yz, entry(2, 2)));
    }

    public static Mat3 AboutZ(Real cosine, Real sine) => new(new(cosine, sine, 0), new(-sine, cosine, 0), Vec3.UnitZ);

    public static Mat3 AboutZ(double angle) => AboutZ(Wave(Function.Cos, angle), Wave(Function.Sin, angle));

    /// <summary>Roll, pitch and yaw about the fixed axes x, y and z, in that order.</summary>
    public static Mat3 FromRollPitchYaw(Vec3 angles)
    {
        var (roll, pitch) = (AboutZ(angles.X.Constant).X, AboutZ(angles.Y.Constant).X);
        var aboutX = new Mat3(new(1, 0, 0), new(0, roll.X, roll.Y), new(0, -roll.Y, roll.X));
        var aboutY = new Mat3(new(pitch.X, 0, -pitch.Y), new(0, 1, 0), new(pitch.Y, 0, pitch.X));
        return AboutZ(angles.Z.Constant) * aboutY * aboutX;
    }

    /// <summary>A rotation that takes z to a constant direction, and only swaps axes where that is one.</summary>
    public static Mat3 WithZAlong(Vec3 direction)
    {
        var z = (1 / direction.Length) * direction;
        var helper = Math.Abs(z.Y.Constant) < 0.8 ? Identity.Y : Identity.Z;
        var x = helper.Cross(z);
        x = (1 / x.Length) * x;
        return new(x, z.Cross(x), z);
    }

    public Mat3 Named(string owner) =>
        new(X.Named(owner, "x axis"), Y.Named(owner, "y axis"), Z.Named(owner, "z axis"));

    public Mat3 Snapped(double within) => new(X.Snapped(within), Y.Snapped(within), Z.Snapped(within));

    private static double Wave(Function function, double angle) =>
        angle != 0 ? PortableMath.Apply(function, angle, 0) : function == Function.Cos ? 1 : 0;
}
