using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A type, macro or function of the runtime's C form, with its comment.</summary>
/// <param name="Heading">The first comment of its file.</param>
internal sealed record RuntimePiece(string Name, string Text, string Heading);

/// <summary>
/// The C twins of SafeCodegen.Runtime, from the files in <c>Runtime</c>. There, a piece starts at the left margin after
/// a blank line, and uses only pieces before it. A controller's source gets those that it reaches, and no others.
/// </summary>
internal sealed class RuntimeLibrary
{
    private static readonly string[] Files =
    [
        "step_math", "dense", "interval", "breakpoint_solver", "active_planes", "row_solver", "row_compromise",
        "ellipsoid_set", "polytope_set", "set_identifier", "table_rows", "affine_forms",
    ];

    private static readonly Regex Definition = new(
        @"^(?:#define (?<name>\w+)|static [^(\n]*?(?<name>\w+)\(|(?:\}|typedef \w+) (?<name>\w+);)",
        RegexOptions.Multiline | RegexOptions.CultureInvariant);

    private static readonly Lazy<RuntimeLibrary> OfDouble = new(() => new(Precision.Double));
    private static readonly Lazy<RuntimeLibrary> OfSingle = new(() => new(Precision.Single));

    private readonly List<RuntimePiece> _pieces;

    private RuntimeLibrary(Precision precision)
    {
        string[] first =
            precision == Precision.Double ? ["double", "machine"] : ["float", "machine", "float_functions"];
        _pieces = [.. first.Concat(Files).SelectMany(file => Read(file, precision))];
    }

    public IEnumerable<string> Names => _pieces.Select(piece => piece.Name);

    public bool Has(string name) => _pieces.Any(piece => piece.Name == name);

    public static RuntimeLibrary For(Precision precision) =>
        (precision == Precision.Double ? OfDouble : OfSingle).Value;

    /// <summary>The pieces as text, each file's under its heading.</summary>
    public static string Print(IEnumerable<RuntimePiece> pieces) => string.Join("\n\n", pieces
        .GroupBy(piece => piece.Heading)
        .SelectMany(file => file.Select(piece => piece.Text).Prepend(file.Key)));

    /// <summary>What the code uses, directly or not, in an order that compiles.</summary>
    public IReadOnlyList<RuntimePiece> UsedBy(string code)
    {
        var wanted = new HashSet<string>(CTokens.Names(code));
        var used = new List<RuntimePiece>();
        foreach (var piece in Enumerable.Reverse(_pieces).Where(piece => wanted.Contains(piece.Name)))
        {
            used.Insert(0, piece);
            wanted.UnionWith(CTokens.Names(piece.Text));
        }

        return used;
    }

    private static IEnumerable<RuntimePiece> Read(string file, Precision precision)
    {
        using var reader = new StreamReader(typeof(RuntimeLibrary).Assembly.GetManifestResourceStream(file + ".c")!);
        var parts = Regex.Split(CTokens.In(precision, reader.ReadToEnd().Replace("\r", "")).TrimEnd(), @"\n\n(?=\S)");
        return parts.Skip(1)
            .Select(text => new RuntimePiece(Definition.Match(text).Groups["name"].Value, text, parts[0]));
    }
}
