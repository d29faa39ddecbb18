namespace SafeCodegen.Cli.Spheres;

/// <summary>
/// Covers triangles with a few spheres. It cuts them into small pieces and gives each piece to one sphere that holds
/// its three corners, and so all of it. Where the spheres go is only a search.
/// </summary>
internal sealed class MeshCover
{
    /// <summary>The decimals of a metre in which spheres are written.</summary>
    public const int Decimals = 4;

    private const double PiecesAcross = 32;
    private const int MostSamples = 2000, Regroupings = 10, CenteringSteps = 30, Directions = 96;

    // Fewer spheres are worth standing out this much further than the best cover does.
    private const double Thrift = 1.15;

    private readonly List<Triangle> _pieces = [];
    private readonly Point[] _samples;

    private MeshCover(List<Triangle> triangles)
    {
        var longest = 2 * triangles.Max(triangle => triangle.ReachFrom(triangles[0].A)) / PiecesAcross;
        foreach (var triangle in triangles) Cut(triangle, longest);

        // One sample in each cell of a grid, so that finely meshed details do not outweigh plain faces.
        var corners = _pieces.SelectMany(piece => new[] { piece.A, piece.B, piece.C, piece.Middle });
        _samples = [];
        for (var cell = Math.Max(longest / 4, 1e-9); _samples.Length is 0 or > MostSamples; cell *= 1.2)
        {
            corners = _samples =
                [.. corners.DistinctBy(at =>
                    (Math.Floor(at.X / cell), Math.Floor(at.Y / cell), Math.Floor(at.Z / cell)))];
        }
    }

    /// <summary>The spheres, and about how far from the mesh their surface gets.</summary>
    public static (IReadOnlyList<Sphere> Spheres, double StandOut) Of(List<Triangle> triangles, int most)
    {
        var cover = new MeshCover(triangles);
        var tried = Enumerable.Range(1, most).Select(cover.Cluster)
            .Select(spheres => (Spheres: spheres, StandOut: cover.StandOut(spheres))).ToList();
        var best = tried.Min(each => each.StandOut);
        var chosen = cover.Enclose(tried.First(each => each.StandOut <= Thrift * best).Spheres);
        return (chosen, cover.StandOut(chosen));
    }

    private static Sphere Around(Point[] points)
    {
        // Bădoiu and Clarkson: ever shorter steps towards the farthest point.
        var center = 1.0 / points.Length * points.Aggregate((a, b) => a + b);
        for (var step = 0; step < CenteringSteps; step++) center += 1.0 / (step + 4) * (Farthest() - center);
        return new(center, (Farthest() - center).Length);

        Point Farthest() => points.MaxBy(point => (point - center).Squared);
    }

    private static int Least(int count, Func<int, double> cost)
    {
        var (best, least) = (0, double.PositiveInfinity);
        for (var i = 0; i < count; i++)
        {
            if (cost(i) is var value && value < least) (best, least) = (i, value);
        }

        return best;
    }

    private void Cut(Triangle triangle, double longest)
    {
        var (a, b, c) = triangle;
        for (var turn = 0; turn < 2 && (a - b).Squared < Math.Max((b - c).Squared, (c - a).Squared); turn++)
            (a, b, c) = (b, c, a);
        if ((a - b).Length <= longest)
        {
            _pieces.Add(triangle);
            return;
        }

        Cut(new(a, 0.5 * (a + b), c), longest);
        Cut(new(0.5 * (a + b), b, c), longest);
    }

    /// <summary>Starts from slabs across the longest direction, which suit a link, and regroups.</summary>
    private Sphere[] Cluster(int count)
    {
        var first = _samples.MaxBy(point => (point - _samples[0]).Squared);
        var last = _samples.MaxBy(point => (point - first).Squared);
        Sphere[] spheres = [.. _samples.OrderBy(point => (point - first).Squared - (point - last).Squared)
            .Chunk(((_samples.Length - 1) / count) + 1).Select(Around)];
        for (var round = 0; round < Regroupings; round++)
        {
            var old = spheres;
            spheres = [.. _samples.GroupBy(point => Least(old.Length, i => (point - old[i].Center).Squared))
                .Select(group => Around([.. group]))];
        }

        return spheres;
    }

    /// <summary>Rounds the centres as they will be written, and only then finds radii, which it rounds up.</summary>
    private Sphere[] Enclose(Sphere[] near)
    {
        var centers = Array.ConvertAll(near, sphere => new Point(
            Math.Round(sphere.Center.X, Decimals), Math.Round(sphere.Center.Y, Decimals),
            Math.Round(sphere.Center.Z, Decimals)));
        var radii = new double?[near.Length];
        foreach (var piece in _pieces)
        {
            var owner = Least(near.Length, i => piece.ReachFrom(centers[i]) - near[i].Radius);
            radii[owner] = Math.Max(radii[owner] ?? 0, piece.ReachFrom(centers[owner]));
        }

        var unit = Math.Pow(10, -Decimals);
        return [.. centers.Zip(radii).Where(each => each.Second is not null)
            .Select(each => new Sphere(each.First, Math.Round(each.Second!.Value + unit, Decimals)))];
    }

    private double StandOut(Sphere[] spheres) => (
        from sphere in spheres
        from turn in Enumerable.Range(0, Directions)
        let height = 1 - ((2 * turn + 1.0) / Directions)
        let angle = turn * Math.PI * (3 - Math.Sqrt(5))
        let across = Math.Sqrt(1 - (height * height))
        let point =
            sphere.Center + (sphere.Radius * new Point(across * Math.Cos(angle), across * Math.Sin(angle), height))
        where !spheres.Any(other => other != sphere && (point - other.Center).Length < other.Radius)
        select (point - _samples[Least(_samples.Length, i => (point - _samples[i]).Squared)]).Length)
            .DefaultIfEmpty().Max();
}
