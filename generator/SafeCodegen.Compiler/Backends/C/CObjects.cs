using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// The program's objects of the runtime's classes, as members of the controller with sizes that are fixed.
/// </summary>
internal sealed class CObjects
{
    private readonly CSymbols _symbols;
    private readonly Dictionary<string, int> _sizes = [];
    private readonly Dictionary<string, Form> _forms = [];
    private readonly string[] _noLimits = [];

    public CObjects(IEnumerable<LibraryObject> objects, CSymbols symbols, CConstants constants)
    {
        _symbols = symbols;
        foreach (var item in objects) _forms[item.Name] = FormOf(item, constants);
        if (_sizes.TryGetValue("BREAKPOINT_WIDTH", out var width))
        {
            _noLimits =
            [
                constants.Bounds("no lower limits", Enumerable.Repeat(double.NegativeInfinity, width)),
                constants.Bounds("no upper limits", Enumerable.Repeat(double.PositiveInfinity, width)),
            ];
        }
    }

    /// <summary>The sizes that the runtime's C form leaves to the program.</summary>
    public static IReadOnlyList<string> SizeNames { get; } =
    [
        "BREAKPOINT_WIDTH", "ROW_WIDTH", "ROW_CAPACITY", "SET_DIMENSION", "SET_FACES", "SET_VERTICES", "SMID_ROWS",
        "SMID_ENTRIES", "FORM_COUNT", "FORM_SYMBOLS",
    ];

    public IReadOnlyDictionary<string, int> Sizes => _sizes;

    /// <summary>The members of the controller's struct.</summary>
    public IEnumerable<string> Members => Stored.Select(form => $"{form.Type} {form.Member};");

    private IEnumerable<Form> Stored => _forms.Values.Where(form => form.Type is not null);

    /// <summary>The statements that make the objects which a reset leaves alone.</summary>
    public IEnumerable<string> Construction(string controller) =>
        Stored.Where(form => !form.IsMadeByReset).Select(form => Init(form, controller).Text + ";");

    public Phrase Call(LibraryObject item, string method, string controller, IEnumerable<Phrase> arguments)
    {
        var form = _forms[item.Name];
        var function = $"{form.Prefix}_{CNames.Snake(method)}";
        return _symbols.Runtime.Has(function)
            ? Phrase.Call(function, arguments.Prepend(new($"&{controller}->{form.Member}")))
            : throw new InvalidOperationException($"The runtime's C form has no {function}.");
    }

    public Phrase Spell(LibraryMethod method, IReadOnlyList<Argument> arguments, IReadOnlyList<Phrase> phrases)
    {
        var form = _forms[method.Owner!.Name];
        if (method.IsProperty) return new($"{CSymbols.Self}->{form.Member}.{CNames.Snake(method.Name)}");
        if (method.Name == "Reset") return Init(form, CSymbols.Self);
        if (method.Owner.Class != Library.BreakpointSolver)
            return Call(method.Owner, method.Name, CSymbols.Self, phrases);

        var unlimited = new Queue<string>(_noLimits);
        return Phrase.Call("solve_breakpoints", phrases.Select((phrase, i) =>
            Library.Nothing.Equals(arguments[i].Variable) ? new(unlimited.Dequeue()) : phrase));
    }

    private static Phrase Init(Form form, string controller) =>
        new($"{form.Prefix}_init(&{controller}->{form.Member}, {string.Join(", ", form.Arguments)})");

    private Form FormOf(LibraryObject item, CConstants constants)
    {
        var member = _symbols.MemberOf(item);
        switch (item.Class, item.Arguments)
        {
            case (Library.BreakpointSolver, [int inputCount]):
                Fix("BREAKPOINT_WIDTH", inputCount);
                return new(null, "", member);
            case ("RowSolver", [double[] units, int capacity]):
                Fix("ROW_WIDTH", units.Length);
                _sizes["ROW_CAPACITY"] =
                    Math.Max(Math.Max(1, capacity), _sizes.TryGetValue("ROW_CAPACITY", out var most) ? most : 0);
                return new("row_solver", "row_solver", member, Array("units", units));
            case (Library.AffineForms, [int count, int symbols, int reserved]):
                Fix("FORM_COUNT", count);
                Fix("FORM_SYMBOLS", symbols);
                return new("affine_forms", "forms", member, NumberText.Of(reserved));
            case (Library.EllipsoidSet, [double[] center, double[] shape]):
                Fix("SET_DIMENSION", center.Length);
                return new("ellipsoid_set", "ellipsoid", member, Array("center", center),
                    Array("shape", shape, center.Length));
            case (Library.PolytopeSet, [int size, double[] vertices, double[] normals, double[] offsets]):
                Fix("SET_DIMENSION", size);
                Fix("SET_VERTICES", vertices.Length / size);
                Fix("SET_FACES", offsets.Length);
                return new("polytope_set", "polytope", member,
                    Array("vertices", vertices, size), Array("normals", normals, size), Array("offsets", offsets));
            case (Library.SetIdentifier, [double[] low, double[] high, int rows, double risk, double noise]):
                Fix("SMID_ENTRIES", low.Length);
                Fix("SMID_ROWS", rows);
                string[] settings =
                    [Array("low", low), Array("high", high), _symbols.Literals.Of(risk), _symbols.Literals.Of(noise)];
                return new("set_identifier", "identifier", member, settings) { IsMadeByReset = item.HoldsState };
            default:
                throw new InvalidOperationException($"The runtime's C form has no {item.Class} with these arguments.");
        }

        string Array(string part, double[] values, int rowLength = 0) =>
            constants.Numbers($"{item.Name} {part}", values, rowLength);
    }

    private void Fix(string size, int value)
    {
        if (_sizes.TryGetValue(size, out var known) && known != value)
            throw new InvalidOperationException($"Two objects of one program differ in {size}.");
        _sizes[size] = value;
    }

    /// <param name="Type">Null for one that keeps nothing.</param>
    /// <param name="Prefix">Of its functions.</param>
    /// <param name="Arguments">Of its <c>init</c>.</param>
    private sealed record Form(string? Type, string Prefix, string Member, params string[] Arguments)
    {
        public bool IsMadeByReset { get; init; }
    }
}
