using System.Text.RegularExpressions;
using System.Xml;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Robots;

/// <summary>An element, with its place. A prefix is a part of a name, as vendors often declare none.</summary>
internal sealed class XmlElement(string name, SourceSpan span)
{
    // ROS's parser takes a declaration after blank lines, and "--" in a comment, so real files have both.
    private static readonly Regex Ignored = new(
        @"<!--.*?(-->|\z)|<\?xml.*?(\?>|\z)", RegexOptions.Singleline | RegexOptions.CultureInvariant);

    public string Name => name;

    public SourceSpan Span => span;

    public Dictionary<string, string> Attributes { get; } = [];

    public List<XmlElement> Children { get; } = [];

    /// <summary>Itself and all inside it.</summary>
    public IEnumerable<XmlElement> All => Children.SelectMany(child => child.All).Prepend(this);

    public string? this[string attribute] => Attributes.TryGetValue(attribute, out var value) ? value : null;

    /// <summary>Null after an error. No entity is expanded, and no other file is opened.</summary>
    public static XmlElement? Parse(string text, string file, DiagnosticBag diagnostics)
    {
        var plain = Ignored.Replace(text, found => Regex.Replace(found.Value, @"[^\r\n]", " "));
        using var reader = new XmlTextReader(new StringReader(plain))
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            Namespaces = false,
        };
        try
        {
            if (ReadTree(reader, file) is { } root) return root;
            diagnostics.Report(Rules.LimitExceeded, At(file, reader.LineNumber, reader.LinePosition),
                $"This is past a limit: a URDF's elements nest at most {RobotLimits.XmlDepth} deep.");
        }
        catch (XmlException fault) when (plain.IndexOf("<!DOCTYPE", StringComparison.Ordinal) is >= 0 and var start)
        {
            var line = Math.Max(fault.LineNumber, 1 + plain.Take(start).Count(letter => letter == '\n'));
            diagnostics.Report(Rules.BrokenUrdf, At(file, line, 1),
                "A URDF may have no <!DOCTYPE>, as entities are never expanded. Remove it, and write their text out.");
        }
        catch (XmlException fault)
        {
            diagnostics.Report(Rules.BrokenUrdf, At(file, fault.LineNumber, fault.LinePosition),
                $"The URDF is not valid XML. {fault.Message} Mend it, or export it again.");
        }

        return null;
    }

    public IEnumerable<XmlElement> Named(string childName) => Children.Where(child => child.Name == childName);

    private static SourceSpan At(string file, int line, int column, int length = 0) =>
        new(Math.Max(1, line), Math.Max(1, column), Math.Max(1, line), Math.Max(1, column) + length) { File = file };

    /// <summary>Null where it nests too deeply.</summary>
    private static XmlElement? ReadTree(XmlTextReader reader, string file)
    {
        List<XmlElement> open = [];
        while (reader.Read())
        {
            if (reader.NodeType != XmlNodeType.Element) continue;
            if (reader.Depth >= RobotLimits.XmlDepth) return null;

            var element = new XmlElement(
                reader.Name, At(file, reader.LineNumber, reader.LinePosition, reader.Name.Length));
            open.RemoveRange(reader.Depth, open.Count - reader.Depth);
            open.LastOrDefault()?.Children.Add(element);
            open.Add(element);
            while (reader.MoveToNextAttribute()) element.Attributes[reader.Name] = reader.Value;
        }

        return open[0];
    }
}
