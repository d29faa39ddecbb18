namespace SafeCodegen.Compiler.Robots;

internal readonly record struct Ball(Vec3 Center, double Radius);

/// <summary>
/// Covers a solid with spheres, by cutting it into cells and taking the sphere through each one's corners.
/// </summary>
internal static class ShapeCover
{
    private const int MostCells = 12;

    // A long solid's cells are this share of its thickness long, so that its spheres stand out by about 12%.
    private const double CellLength = 0.5;

    /// <summary>In the frame of the shape's link. A mesh has none.</summary>
    public static IEnumerable<Ball> Of(Shape shape) => (shape switch
    {
        CapsuleShape capsule => OfCapsule(capsule),
        CylinderShape cylinder => OfCylinder(cylinder),
        BoxShape box => OfBox(box.Size),
        _ => [],
    }).Select(ball => ball with { Center = shape.Frame * ball.Center });

    private static int Slices(double length, double radius) =>
        length == 0 ? 1 : (int)Math.Max(1, Math.Min(MostCells, Math.Round(length / (2 * CellLength * radius))));

    private static IEnumerable<double> Middles(double length, int count) =>
        Enumerable.Range(0, count).Select(cell => length * (((cell + 0.5) / count) - 0.5));

    private static IEnumerable<Ball> OfCylinder(CylinderShape cylinder)
    {
        var count = Slices(cylinder.Length, cylinder.Radius);
        var radius = new Vec3(cylinder.Radius, cylinder.Length / count / 2, 0).Length;
        return Middles(cylinder.Length, count).Select(z => new Ball(new(0, 0, z), radius));
    }

    private static IEnumerable<Ball> OfCapsule(CapsuleShape capsule)
    {
        if (capsule.Length == 0) return [new(default, capsule.Radius)];

        // A sphere at each end holds its cap.
        var gaps = Slices(capsule.Length, capsule.Radius);
        var step = capsule.Length / gaps;
        var radius = new Vec3(capsule.Radius, step / 2, 0).Length;
        return Middles(capsule.Length + step, gaps + 1).Select(z => new Ball(new(0, 0, z), radius));
    }

    private static IEnumerable<Ball> OfBox(Vec3 size)
    {
        int[] counts = [1, 1, 1];
        var thickness = size.Parts.Min(side => side.Constant);
        while (true)
        {
            var longest = Enumerable.Range(0, 3).OrderByDescending(axis => Cell()[axis].Constant).First();
            var cells = counts[0] * counts[1] * counts[2] / counts[longest] * (counts[longest] + 1);
            if (cells > MostCells || Cell()[longest].Constant * CellLength <= thickness * 0.75) break;
            counts[longest]++;
        }

        var radius = Cell().Length / 2;
        return from x in Middles(size.X.Constant, counts[0])
               from y in Middles(size.Y.Constant, counts[1])
               from z in Middles(size.Z.Constant, counts[2])
               select new Ball(new(x, y, z), radius);

        Vec3 Cell() => Vec3.Each(axis => size[axis].Constant / counts[axis]);
    }
}
