using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Names, numbers and text as C# source. The reader has made sure that names hold only letters, digits and underscores.</summary>
internal static class CSharpText
{
    private static readonly HashSet<string> Keywords =
    [
        .. ("abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum event explicit extern "
            + "false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace new null object operator out override "
            + "params private protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof "
            + "uint ulong unchecked unsafe ushort using virtual void volatile while __arglist __makeref __reftype __refvalue "
            + "await field global nameof scoped var when with").Split(' '),
    ];

    public static bool IsKeyword(string name) => Keywords.Contains(name);

    public static string Identifier(string name) => IsKeyword(name) ? "@" + name : name;

    public static string Namespace(string name) => string.Join(".", name.Split('.').Select(Identifier));

    public static string Literal(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value)) throw new NotFiniteNumberException(value);
        var text = NumberText.Exact(value);
        return text.IndexOfAny(['.', 'e']) < 0 ? text + ".0" : text;
    }

    public static string Literal(bool value) => value ? "true" : "false";

    public static string Numbers(IEnumerable<double> values) => Array("double", values.Select(Literal));

    /// <summary>An array initialiser with a line for each row.</summary>
    public static string RowLiterals(IEnumerable<IEnumerable<double>> rows) => Rows(rows.Select(row => row.Select(Literal)));

    public static string Rows(IEnumerable<IEnumerable<string>> rows) =>
        "{\n" + string.Concat(rows.Select(row => $"    {string.Join(", ", row)},\n")) + "}";

    /// <summary>A number that may be infinite.</summary>
    public static string Bound(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity") : Literal(value);

    public static string Strings(IEnumerable<string> names) => Array("string", names.Select(name => $"\"{name}\""));

    public static string Array(string type, IEnumerable<string> elements) =>
        string.Join(", ", elements) is { Length: > 0 } list ? $"new {type}[] {{ {list} }}" : $"System::Array.Empty<{type}>()";

    public static string Xml(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    /// <summary>Plain text, in which `name` is code, for a doc comment.</summary>
    public static string Doc(string text) => string.Concat(Xml(text).Split('`').Select((part, i) => i % 2 == 0 ? part : $"<c>{part}</c>"));
}
