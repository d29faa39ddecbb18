using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// What each part of a program is called in C. A struct of the program is an array there, with a constant for each field.
/// </summary>
internal sealed class CSymbols
{
    /// <summary>The controller, as the source file's own functions call it.</summary>
    public const string Self = "self";

    /// <summary>The controller's member that says whether it may step.</summary>
    public const string IsReady = "is_ready";

    // The public functions' parameters and locals, which no name of the file may hide behind.
    private static readonly string[] EntryPointNames =
    [
        Self, "controller", "state", "reference", "target", "derivatives", "orders", "wish", "input", "theta",
        "lambda", "margins", "values", "table", "row", "enabled", "path", "gradient", "rate", "least_link",
        "soft_margin", "first_theta", "first_lambda", "theta_low", "theta_high", "lambda_low", "lambda_high", "i",
        "table_of", "value", "barrier",
    ];

    private static readonly string[] HeaderConstants =
        ["BadCall", "BadArithmetic", "Layout", "SampleTime", "PathOrder"];

    private readonly HashSet<string> _fileNames;
    private readonly NameScope _file;
    private readonly NameScope _members;
    private readonly Dictionary<object, string> _names = [];
    private readonly Dictionary<StructShape, IReadOnlyList<string>> _indices = [];
    private readonly List<StructShape> _privateShapes = [];
    private readonly HashSet<Variable> _mentioned = [];

    public CSymbols(ControllerProgram program, Precision precision)
    {
        (Api, Runtime, Literals) = (new(program), RuntimeLibrary.For(precision), new(precision));
        var indices = NativeHeader.Indices(Api).ToList();
        _fileNames =
        [
            .. Runtime.Names, .. CObjects.SizeNames, .. indices.SelectMany(index => index.Constants), Api.Handle,
            RealType,
            .. Enum.GetNames(typeof(StatusFlags)).Concat(HeaderConstants).Select(PublicConstant),
        ];
        _file = new([.. _fileNames, .. EntryPointNames]);

        // In the header's struct, a name of the runtime's is taken for a type.
        _members = new([.. Runtime.Names, IsReady]);

        var ports = program.Ports;
        StructShape[] shapes = [ports.State, ports.Input, ports.SetPoint, ports.Theta, ports.Margins, ports.Parameters];
        NativeVector[] vectors = [Api.States, Api.Inputs, Api.Outputs, Api.Theta, Api.Margins, Api.Parameters];
        for (var i = 0; i < shapes.Length; i++)
        {
            if (shapes[i].Count > 0)
                _indices[shapes[i]] = indices.Single(index => index.Vector == vectors[i]).Constants;
        }

        // The tables' columns come last.
        var firstTable = indices.Count - ports.Tables.Count;
        for (var i = 0; i < ports.Tables.Count; i++)
            _indices[ports.Tables[i].Shape] = indices[firstTable + i].Constants;
        TableIndices = indices.Where(index => index.Vector.Kind == "TABLE").SelectMany(index => index.Constants)
            .ToList();

        // Named now, so that no local takes a name that the file needs later.
        foreach (var procedure in program.Module.Procedures) Of(procedure);
        foreach (var constant in program.Module.Variables.Where(variable => variable.Storage == Storage.Constant))
            NameOf(constant);
    }

    public NativeInterface Api { get; }

    public RuntimeLibrary Runtime { get; }

    public CLiterals Literals { get; }

    /// <summary>The number type, as the header calls it.</summary>
    public string RealType => Api.Prefix == "_" ? Api.Handle + "_real" : Api.Prefix + "_real"; // __real is gcc's.

    public IReadOnlyList<string> TableIndices { get; }

    /// <summary>The structs whose fields the source has used, and the header does not number.</summary>
    public IEnumerable<IEnumerable<string>> PrivateIndices =>
        _privateShapes.Select(shape => _indices[shape].Take(shape.Count));

    public static string TypeOf(Scalar type) => type switch
    {
        Scalar.Number => "real",
        Scalar.Truth => "bool",
        Scalar.Interval => "interval",
        _ => "int32_t",
    };

    /// <summary>A name that C allows for a local, a member or a function.</summary>
    public static string Identifier(string words) => Allowed(CNames.Snake(words), "_value", "the_");

    /// <summary>Null for one value, or an array that is only referred to.</summary>
    public static int? LengthOf(DataType type) => type.Shape?.Count ?? type.Length;

    public string PublicConstant(string words) => Api.Constant(CNames.Upper(words));

    /// <summary>For a routine's parameters and locals.</summary>
    public NameScope NewScope() => new([Self, .. _fileNames]);

    public string Of(Procedure procedure) => Remember(procedure, () => FileName(procedure.Name));

    public string OfConstant(string name) => Remember(name, () => Take(Allowed(CNames.Upper(name), "_VALUE", "THE_")));

    /// <summary>A name of the file's own, for something that no routine mentions.</summary>
    public string FileName(string words) => Take(Identifier(words));

    public string MemberOf(Table table) => Remember(table, () => _members.Take(Identifier(table.Name + " table")));

    public string MemberOf(LibraryObject item) =>
        Remember(("object", item.Name), () => _members.Take(Identifier(item.Name)));

    public string MemberOf(Variable variable) => Remember(variable, () => _members.Take(Identifier(variable.Name)));

    /// <summary>Whether any code so far has used it.</summary>
    public bool IsMentioned(Variable variable) => _mentioned.Contains(variable);

    /// <summary>A variable that outlives a routine. C has no empty arrays, so those are null pointers.</summary>
    public string Of(Variable variable, string owner = Self)
    {
        if (LengthOf(variable.Type) == 0) return "NULL";
        _mentioned.Add(variable);
        if (variable.Table is not { } table)
            return variable.Storage == Storage.Constant ? NameOf(variable) : $"{owner}->{MemberOf(variable)}";

        var part = variable.Equals(table.Status) ? "faults.status"
            : variable.Equals(table.Revision) ? "faults.revision"
            : variable.Equals(table.Floors) ? "floors"
            : $"values + {IndexOf(table.Shape, variable.Serial)} * {NumberText.Of(table.Rows.Count)}";
        return $"{owner}->{MemberOf(table)}.{part}";
    }

    public string IndexOf(StructShape shape, int field)
    {
        if (_indices.TryGetValue(shape, out var constants)) return constants[field];
        _privateShapes.Add(shape);
        _indices[shape] = [.. shape.Names.Select(name => OfConstant($"{shape.Type} {name}"))];
        return _indices[shape][field];
    }

    /// <summary>The header's constant where it has one, and otherwise the number.</summary>
    public string CountOf(DataType type) =>
        type.Shape is { } shape && _indices.TryGetValue(shape, out var constants) && constants.Count > shape.Count
            ? constants[shape.Count]
            : NumberText.Of(LengthOf(type) ?? throw new InvalidOperationException("An array has no length."));

    private static string Allowed(string name, string suffix, string prefix) =>
        !CNames.IsReserved(name) ? name : CNames.IsReserved(name + suffix) ? prefix + name : name + suffix;

    private string NameOf(Variable constant) => Remember(constant, () => FileName(constant.Name));

    private string Take(string wanted)
    {
        var name = _file.Take(wanted);
        _fileNames.Add(name);
        return name;
    }

    private string Remember(object key, Func<string> make) =>
        _names.TryGetValue(key, out var name) ? name : _names[key] = make();
}
