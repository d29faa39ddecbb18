using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>What the parts of a program are called in one C# class.</summary>
/// <param name="reserved">The names that the class uses for other things.</param>
internal sealed class CSharpNames(IEnumerable<string> reserved)
{
    private static readonly string[] Inherited =
        ["Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "ReferenceEquals", "ToString"];

    private readonly NameScope _members = new(reserved);
    private readonly Dictionary<string, string> _methods = [];
    private readonly Dictionary<StructShape, IReadOnlyList<string>> _fields = [];

    /// <summary>Whether state is in the block of controllers that is being stepped.</summary>
    public bool IsFleet { get; init; }

    public static string Field(string name) => "_" + Names.Camel(name);

    public static string Field(Table table) => "_rowsOf" + table.Identifier;

    public static string TypeOf(Scalar type, bool inLanes) => type switch
    {
        Scalar.Interval when inLanes => "Runtime::IntervalLanes",
        _ when inLanes => type == Scalar.Number ? "Numerics::Vector<double>" : "Numerics::Vector<long>",
        Scalar.Number => "double",
        Scalar.Truth => "bool",
        Scalar.Index => "int",
        Scalar.Status => "Runtime::StepStatus",
        _ => "Runtime::Interval",
    };

    /// <summary>For a local or a parameter, where an array is a span.</summary>
    public static string TypeOf(Variable variable)
    {
        var element = TypeOf(variable.Type.Scalar, variable.InLanes);
        if (!variable.Type.IsArray) return variable.Type.Shape?.Type ?? element;
        return variable.Passing == Passing.In ? $"System::ReadOnlySpan<{element}>" : $"System::Span<{element}>";
    }

    /// <summary>A variable that is not a local.</summary>
    public string Of(Variable variable) => variable.Storage switch
    {
        Storage.Parameter => CSharpText.Identifier(Names.Camel(variable.Name)),
        Storage.State when IsFleet => "block." + Names.Pascal(variable.Name),
        Storage.Constant => variable.Equals(Library.Nothing) ? "default" : "s" + Field(variable.Name),
        Storage.Table => $"{Field(variable.Table!)}.{Names.Pascal(variable.Name)}",
        _ => Field(variable.Name),
    };

    public string Of(LibraryObject item) => IsFleet && item.HoldsState ? "block." + item.Name : Field(item.Name);

    public string Of(Procedure procedure) =>
        _methods.TryGetValue(procedure.Name, out var name) ? name : _methods[procedure.Name] = _members.Take(procedure.Name);

    /// <summary>A name that C# allows keeps its spelling, whatever else has to make way for it.</summary>
    public IReadOnlyList<string> FieldsOf(StructShape shape)
    {
        if (_fields.TryGetValue(shape, out var known)) return known;
        var forbidden = new HashSet<string>([shape.Type, .. Inherited]);
        var taken = new HashSet<string>(shape.Names.Concat(forbidden));
        return _fields[shape] = [.. shape.Names.Select(name => CSharpText.Identifier(Legal(name)))];

        string Legal(string name) => name.IndexOfAny(['.', ' ']) >= 0 ? Free(Names.Camel(name)) : forbidden.Contains(name) ? Free(name) : name;

        string Free(string name)
        {
            while (!taken.Add(name)) name += "_";
            return name;
        }
    }
}
