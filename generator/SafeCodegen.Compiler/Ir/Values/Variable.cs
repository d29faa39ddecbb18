namespace SafeCodegen.Compiler.Ir;

/// <summary>Where a variable lives.</summary>
internal enum Storage
{
    Local,
    Parameter,

    /// <summary>Kept between steps, and set anew by a reset.</summary>
    State,

    /// <summary>Allocated with the controller, but means nothing between steps.</summary>
    Scratch,

    /// <summary>An array of numbers that never change.</summary>
    Constant,

    /// <summary>The run-time parameters or their status, which only the app changes.</summary>
    SetByApp,

    /// <summary>A column, the floors or the status of a <see cref="Ir.Table"/>.</summary>
    Table,
}

/// <summary>How a parameter is passed. Structs and arrays are never passed by value.</summary>
internal enum Passing
{
    Value,
    In,

    /// <summary>The routine sets all of it.</summary>
    Out,
    Ref,
}

/// <summary>A named place for values. Routines that have a parameter of one name read the same values from it.</summary>
/// <param name="Name">Words, which the back end joins.</param>
internal sealed record Variable(string Name, DataType Type, Storage Storage)
{
    /// <summary>Tells locals of one name apart.</summary>
    public int Serial { get; init; }

    /// <summary>For a parameter, and for a local that is a view of another array.</summary>
    public Passing Passing { get; init; }

    public string? Summary { get; init; }

    /// <summary>A constant's elements, or what a reset gives to state. Empty for zeros.</summary>
    public IReadOnlyList<Op> Initial { get; init; } = [];

    /// <summary>How many elements of a constant belong on one line.</summary>
    public int RowLength { get; init; }

    /// <summary>The table that it is a part of.</summary>
    public Table? Table { get; init; }

    /// <summary>Whether it is the same for all controllers of a fleet. It is assigned where any of them would.</summary>
    public bool IsUniform { get; init; }

    /// <summary>
    /// For a list whose count <see cref="IsUniform"/>: the entry of the controllers that have none where another adds one.
    /// </summary>
    public Op? Blank { get; init; }

    /// <summary>Set by <see cref="Lanes"/>: each of its values is a vector.</summary>
    public bool InLanes { get; init; }

    /// <summary>The value of a scalar that the routine does not change. One that it changes is read through a cell.</summary>
    public Op Value => Op.Read(new(this));

    /// <summary>As <see cref="Value"/>, for each field or element.</summary>
    public Op[] Values => Type.IsArray
        ? [.. Enumerable.Range(0, Type.Length!.Value).Select(index => this[index])]
        : [.. Places.Select(place => Op.Read(place))];

    /// <summary>Each field of a struct, or else the whole.</summary>
    public IEnumerable<Place> Places => Type.Shape is { } shape
        ? Enumerable.Range(0, shape.Count).Select(index => new Place(this, index))
        : [new(this)];

    /// <summary>As <see cref="Value"/>, for an element of an array, or by a constant for a field of a struct.</summary>
    public Op this[Op index] => Type.Shape is null ? Op.Element(this, index) : Op.Read(new(this, (int)index.Value));

    public static Variable Parameter(string name, DataType type, Passing passing = Passing.Value) =>
        new(name, type, Storage.Parameter) { Passing = passing == Passing.Value && !type.IsScalar ? Passing.In : passing };

    public bool Equals(Variable? other) =>
        other is not null && Name == other.Name && Storage == other.Storage && Serial == other.Serial && Table == other.Table;

    public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(Name) ^ Serial;

    public override string ToString() => Name;
}

/// <summary>One field of a variable, or all of it.</summary>
internal readonly record struct Place(Variable Variable, int Field = Place.Whole)
{
    public const int Whole = -1;

    /// <summary>In words.</summary>
    public string Name => Field == Whole ? Variable.Name : $"{Variable.Name} {Variable.Type.Shape!.Names[Field]}";
}
