namespace SafeCodegen.Compiler.Ir;

/// <summary>Routines, and the data that they share.</summary>
internal class Module
{
    private readonly NameScope _routineNames = new([]);
    private readonly NameScope _variableNames = new([]);
    private readonly List<Procedure> _procedures = [];
    private readonly List<Variable> _variables = [];
    private readonly List<LibraryObject> _objects = [];
    private readonly List<StructShape> _shapes = [];

    /// <summary>In the order in which they read best.</summary>
    public IReadOnlyList<Procedure> Procedures => [.. _procedures.OrderBy(procedure => procedure.Hints.HasFlag(Hints.Trails))];

    /// <summary>State, scratch and constants.</summary>
    public IReadOnlyList<Variable> Variables => _variables;

    public IReadOnlyList<LibraryObject> Objects => _objects;

    /// <summary>The structs that only the routines see.</summary>
    public IReadOnlyList<StructShape> PrivateShapes => _shapes;

    /// <param name="name">In words. A second routine of one name gets a number.</param>
    public Routine Begin(string name, params Variable[] parameters) => new(this, _routineNames.Take(Names.Pascal(name)), parameters);

    /// <param name="initial">One value for each field or element, or none for zeros.</param>
    public Variable State(string name, DataType type, string? summary, params IEnumerable<Op> initial) =>
        Add(new Variable(Unique(name), type, Storage.State) { Summary = summary, Initial = [.. initial] });

    public Variable Scratch(string name, DataType type) => Add(new Variable(Unique(name), type, Storage.Scratch));

    /// <summary>A constant array, of numbers unless its values are indices or intervals.</summary>
    public Variable ConstantArray(string name, IReadOnlyList<Op> values, int rowLength)
    {
        var type = DataType.Array(values.Count == 0 ? Scalar.Number : values[0].Type, values.Count);
        return Add(new Variable(Unique(name), type, Storage.Constant) { Initial = values, RowLength = rowLength });
    }

    public StructShape Shape(string name, IEnumerable<string> fields, Scalar scalar)
    {
        _shapes.Add(new(_routineNames.Take(Names.Pascal(name)), fields, scalar));
        return _shapes[_shapes.Count - 1];
    }

    public LibraryObject Add(LibraryObject item)
    {
        _objects.Add(item with { Name = Unique(item.Name) });
        return _objects[_objects.Count - 1];
    }

    public void Add(Procedure procedure) => _procedures.Insert(procedure.Hints.HasFlag(Hints.Leads) ? 0 : _procedures.Count, procedure);

    private Variable Add(Variable variable)
    {
        _variables.Add(variable);
        return variable;
    }

    private string Unique(string name) => _variableNames.Take(Names.Pascal(name));
}
