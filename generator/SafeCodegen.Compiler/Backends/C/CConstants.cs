using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The source file's named numbers and constant arrays. Only those that the code uses are printed.</summary>
internal sealed class CConstants(ControllerProgram program, CSymbols symbols)
{
    private readonly List<(string Name, Func<string> Print)> _arrays = [];

    public CSyntax Syntax { get; } = new(symbols, program.Constants);

    /// <summary>Adds an array, and returns its name.</summary>
    public string Numbers(string words, IEnumerable<double> values, int rowLength = 0) =>
        Add(words, values, rowLength, symbols.Literals.Of);

    public string Bounds(string words, IEnumerable<double> values) => Add(words, values, 0, symbols.Literals.OfBound);

    /// <summary>The definitions, in groups.</summary>
    public IEnumerable<string> UsedBy(string code)
    {
        var used = new HashSet<string>(CTokens.Names(code));
        var arrays = program.Module.Variables
            .Where(variable => variable.Storage == Storage.Constant && symbols.IsMentioned(variable))
            .Where(variable => used.Contains(symbols.Of(variable)))
            .Select(Print)
            .Concat(_arrays.Where(array => used.Contains(array.Name)).Select(array => array.Print()))
            .ToList();
        used.UnionWith(arrays.SelectMany(CTokens.Names));
        return
        [
            .. program.Constants.Where(constant => used.Contains(symbols.OfConstant(constant.Name))).Select(Print),
            .. symbols.PrivateIndices.Select(indices => $"enum {{ {string.Join(", ", indices)} }};"),
            string.Join("\n", arrays),
        ];
    }

    private static string Array(Scalar type, string name, IReadOnlyList<string> elements, int rowLength)
    {
        var start = $"static const {CSymbols.TypeOf(type)} {name}[] =";
        if (rowLength <= 1 || rowLength >= elements.Count) return $"{start} {{{string.Join(", ", elements)}}};";
        var rows = elements.Select((element, i) => (element, Row: i / rowLength))
            .GroupBy(entry => entry.Row, entry => entry.element);
        return $"{start}\n{{\n{string.Concat(rows.Select(row => $"    {string.Join(", ", row)},\n"))}}};";
    }

    private string Add(string words, IEnumerable<double> values, int rowLength, Func<double, string> spell)
    {
        var numbers = values.ToList();
        if (numbers.Count == 0) return "NULL";
        var name = symbols.FileName(words);
        _arrays.Add((name, () => Array(Scalar.Number, name, [.. numbers.Select(spell)], rowLength)));
        return name;
    }

    private string Print(Variable constant) => Array(
        constant.Type.Scalar, symbols.Of(constant), [.. constant.Initial.Select(Syntax.Initializer)], constant.RowLength);

    private string Print(NamedConstant constant)
    {
        var value = symbols.Literals.OfBound(constant.Value);
        if (constant.Value < 0) value = $"({value})";
        return $"{CComments.Of(constant.Summary)}\n#define {symbols.OfConstant(constant.Name)} {value}";
    }
}
