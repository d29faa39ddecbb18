namespace SafeCodegen.Cli.Spheres;

internal readonly record struct Point(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Squared);

    public double Squared => (X * X) + (Y * Y) + (Z * Z);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator *(double scale, Point a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public static Point Of(IReadOnlyList<double> parts) => new(parts[0], parts[1], parts[2]);
}

internal readonly record struct Triangle(Point A, Point B, Point C)
{
    public Point Middle => 1.0 / 3 * (A + B + C);

    /// <summary>The radius of the least sphere about a point that holds all of it.</summary>
    public double ReachFrom(Point center) =>
        Math.Sqrt(Math.Max((A - center).Squared, Math.Max((B - center).Squared, (C - center).Squared)));
}

internal readonly record struct Sphere(Point Center, double Radius);
