using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace SafeCodegen.Cli.Spheres;

/// <summary>Reads the triangles of an STL file, binary or text, or of an OBJ file.</summary>
internal static class MeshFile
{
    private const int MostMegabytes = 200;
    private const int HeaderBytes = 84, TriangleBytes = 50;

    /// <exception cref="InvalidDataException">It is not such a mesh. The message says why.</exception>
    public static List<Triangle> Read(string path)
    {
        var (kind, length) = (Path.GetExtension(path).ToUpperInvariant(), new FileInfo(path).Length);
        if (kind is not (".STL" or ".OBJ"))
            throw new InvalidDataException("Only STL and OBJ are read. Convert it, as with 'assimp export'.");
        if (length > MostMegabytes << 20)
            throw new InvalidDataException($"It has more than {MostMegabytes} MB. Use a coarser mesh.");

        // Only a pipe or a device has no length, and reading one could wait for ever.
        var bytes = length == 0 ? [] : File.ReadAllBytes(path);
        var triangles = kind == ".OBJ" ? OfObj(bytes) : IsBinary(bytes) ? OfBinaryStl(bytes) : OfTextStl(bytes);
        if (triangles.Count == 0) throw new InvalidDataException("It has no triangles. Export it again.");
        return triangles.TrueForAll(triangle => double.IsFinite(triangle.Middle.Length))
            ? triangles
            : throw new InvalidDataException("It has a corner that is not a finite number. Export it again.");
    }

    // Many binary files start with "solid" too, so only the length tells.
    private static bool IsBinary(byte[] bytes) => bytes.Length >= HeaderBytes
        && bytes.Length - HeaderBytes - ((long)TriangleBytes * CountOf(bytes)) is >= 0 and < TriangleBytes;

    private static uint CountOf(byte[] bytes) => BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(HeaderBytes - 4));

    private static List<Triangle> OfBinaryStl(byte[] bytes)
    {
        return [.. Enumerable.Range(0, (int)CountOf(bytes)).Select(index => HeaderBytes + (index * TriangleBytes))
            .Select(start => new Triangle(Corner(start + 12), Corner(start + 24), Corner(start + 36)))];

        Point Corner(int start) => new(Number(start), Number(start + 4), Number(start + 8));

        float Number(int start) => BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(start));
    }

    private static List<Triangle> OfTextStl(byte[] bytes)
    {
        var words = Words(Encoding.UTF8.GetString(bytes).ToUpperInvariant());
        var corners = words.Index().Where(word => word.Item == "VERTEX")
            .Select(word => PointOf(words.AsSpan(word.Index + 1))).ToList();
        var isWhole =
            corners.Count % 3 == 0 && Array.LastIndexOf(words, "ENDSOLID") > Array.LastIndexOf(words, "VERTEX");
        return isWhole
            ? [.. corners.Chunk(3).Select(three => new Triangle(three[0], three[1], three[2]))]
            : throw new InvalidDataException("It is cut short, or is not an STL file. Export it again.");
    }

    private static List<Triangle> OfObj(byte[] bytes)
    {
        var text = Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF').ReplaceLineEndings("\n");
        var (points, triangles) = (new List<Point>(), new List<Triangle>());
        foreach (var line in text.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n'))
        {
            var words = Words(line.Split('#')[0]);
            if (words is ["v", ..]) points.Add(PointOf(words.AsSpan(1)));
            if (words is not ["f", ..]) continue;

            // A fan covers its polygon, even one that is not convex.
            var corners = Array.ConvertAll(words[1..], Corner);
            for (var i = 2; i < corners.Length; i++) triangles.Add(new(corners[0], corners[i - 1], corners[i]));
        }

        return triangles;

        Point Corner(string word) =>
            int.TryParse(word.Split('/')[0], CultureInfo.InvariantCulture, out var number)
            && number != 0 && Math.Abs((long)number) <= points.Count
                ? points[number > 0 ? number - 1 : points.Count + number]
                : throw new InvalidDataException("A face names a vertex that there is not. Export it again.");
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static Point PointOf(ReadOnlySpan<string> words) =>
        words.Length < 3 ? new(double.NaN, 0, 0) : new(Number(words[0]), Number(words[1]), Number(words[2]));

    private static double Number(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
}
