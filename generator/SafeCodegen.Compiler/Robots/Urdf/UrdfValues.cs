using System.Globalization;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Robots;

/// <summary>Reads a URDF's attributes. After an error, each gives a harmless stand-in.</summary>
internal sealed class UrdfValues(DiagnosticBag diagnostics)
{
    public const string RunXacro = "Run 'xacro arm.urdf.xacro > arm.urdf', and name the result.";

    private const int MostErrors = 20;

    public int ErrorCount { get; private set; }

    public void Fail(SourceSpan span, string message, Rule? rule = null)
    {
        if (++ErrorCount <= MostErrors) diagnostics.Report(rule ?? Rules.BrokenUrdf, span, message);
    }

    /// <summary>The child of a name that may stand only once.</summary>
    public XmlElement? One(XmlElement? parent, string name)
    {
        var found = parent?.Named(name).Take(2).ToList() ?? [];
        if (found.Count > 1) Fail(found[1].Span, $"<{parent!.Name}> has a second <{name}>. Keep one.");
        return found.FirstOrDefault();
    }

    public XmlElement? Needed(XmlElement parent, string name)
    {
        var child = One(parent, name);
        if (child is null) Fail(parent.Span, $"This <{parent.Name}> needs a <{name}>.");
        return child;
    }

    /// <param name="element">Null for one whose absence is reported already.</param>
    public string Text(XmlElement? element, string attribute)
    {
        var text = element?[attribute] ?? "";
        if (element is not null && text.Trim().Length == 0)
            Fail(element.Span, $"This <{element.Name}> needs the attribute '{attribute}'.");
        else if (element is not null && text.Contains("${"))
            Fail(element.Span, $"{Wording.Quote(text)} is an expression of xacro. {RunXacro}", Rules.UnsupportedUrdf);
        return text;
    }

    /// <summary>Null where it is left out.</summary>
    public double? Number(XmlElement? element, string attribute, double most = RobotLimits.Number) =>
        element?[attribute] is null ? null : Numbers(element, attribute, 1, most)[0];

    /// <summary>A number that is needed, and is not negative.</summary>
    public double Size(XmlElement? element, string attribute)
    {
        var size = element is null ? 0 : Numbers(element, attribute, 1, RobotLimits.Number)[0];
        if (size < 0) Fail(element!.Span, $"'{attribute}' of this <{element.Name}> must not be negative.");
        return Math.Abs(size);
    }

    public Vec3? Vector(XmlElement? element, string attribute) =>
        element?[attribute] is not null && Numbers(element, attribute, 3, RobotLimits.Number) is var parts
            ? new(parts[0], parts[1], parts[2])
            : null;

    /// <summary>From the element's own <c>origin</c>.</summary>
    public Pose Frame(XmlElement element)
    {
        var origin = One(element, "origin");
        if (origin?["quat_xyzw"] is not null)
            Fail(origin.Span, "'quat_xyzw' is not read. Write the rotation as 'rpy'.", Rules.UnsupportedUrdf);
        return new(Mat3.FromRollPitchYaw(Vector(origin, "rpy") ?? default), Vector(origin, "xyz") ?? default);
    }

    private double[] Numbers(XmlElement element, string attribute, int count, double most)
    {
        var errorsBefore = ErrorCount;
        var text = Text(element, attribute);
        var numbers = Array.ConvertAll(text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), Parse);
        if (numbers.Length == count && numbers.All(number => Math.Abs(number) <= most)) return numbers;

        var wanted = Wording.Count(count, "number") + (double.IsInfinity(most) ? "" : Say($" within ±{most}"));
        var advice = text.Contains("$(") ? RunXacro : "Write a point for decimals, and spaces between numbers.";
        if (ErrorCount == errorsBefore)
            Fail(element.Span, $"'{attribute}' needs {wanted}, but it is {Wording.Quote(text)}. {advice}");
        return [.. Enumerable.Repeat(1.0, count)];
    }

    private static double Parse(string word) =>
        word.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY"
            ? word[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity
            : double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : double.NaN;
}
