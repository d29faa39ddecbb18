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

    /// <summary>friction_x and x.min become FrictionX and XMin.</summary>
    public static string Pascal(string name)
    {
        var joined = string.Concat(name.Split(['_', '.', ' '], StringSplitOptions.RemoveEmptyEntries).Select(word => char.ToUpperInvariant(word[0]) + word.Substring(1)));
        return joined.Length > 0 && char.IsLetter(joined[0]) ? joined : "Value" + joined;
    }

    public static string Camel(string name)
    {
        var pascal = Pascal(name);
        return char.ToLowerInvariant(pascal[0]) + pascal.Substring(1);
    }

    public static string Literal(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value)) throw new NotFiniteNumberException(value);
        var text = NumberText.Exact(value);
        return text.IndexOfAny(['.', 'e']) < 0 ? text + ".0" : text;
    }

    public static string Numbers(IEnumerable<double> values) => Array("double", values.Select(Literal));

    /// <summary>An array initialiser with a line for each row.</summary>
    public static string RowLiterals(Matrix matrix) => "{\n" + string.Concat(matrix.Rows.Select(row => $"    {string.Join(", ", row.Select(Literal))},\n")) + "}";

    public static string Strings(IEnumerable<string> names) => Array("string", names.Select(name => $"\"{name}\""));

    public static string Array(string type, IEnumerable<string> elements) =>
        string.Join(", ", elements) is { Length: > 0 } list ? $"new {type}[] {{ {list} }}" : $"Array.Empty<{type}>()";

    public static string Xml(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
}
