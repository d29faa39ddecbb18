namespace SafeCodegen.Compiler.Ir;

/// <summary>The rows of an <c>each</c> barrier, which the app moves and switches between steps.</summary>
internal sealed class Table
{
    /// <param name="name">As the spec writes it.</param>
    /// <param name="identifier">The part of generated names that stands for it.</param>
    /// <param name="ranges">A value outside its column's range shows in the status. An end may be infinite.</param>
    public Table(
        string name, string identifier, IEnumerable<string> columns, IReadOnlyList<Bounds> ranges, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        (Name, Identifier, Ranges, Rows) = (name, identifier, ranges, rows);
        Shape = new(identifier + "Row", columns);
        var column = DataType.Array(Scalar.Number, rows.Count);
        Columns = [.. Shape.Names.Select((title, i) => new Variable(title + " column", column, Storage.Table) { Table = this, Serial = i })];
        Floors = new("floors", column, Storage.Table) { Table = this, Serial = Shape.Count };
        Status = new("status", Scalar.Status, Storage.Table) { Table = this };
        Revision = new("revision", Scalar.Index, Storage.Table) { Table = this };
    }

    /// <summary>A table that is part of the code: its columns are constant arrays, and all of its rows are on.</summary>
    public Table(string name, IEnumerable<string> columns, IReadOnlyList<IReadOnlyList<double>> rows, Module module)
        : this(name, Names.Pascal(name), columns, [], rows)
    {
        const int NumbersPerLine = 8;
        IsFixed = true;
        Columns = [.. Shape.Names.Select((title, i) =>
            module.ConstantArray($"{name} {title}", [.. rows.Select(row => (Op)row[i])], NumbersPerLine))];
    }

    /// <summary>The counter of every <see cref="RowLoop"/>.</summary>
    public static Variable Row { get; } = new("row", Scalar.Index, Storage.Local);

    public string Name { get; }

    public string Identifier { get; }

    /// <summary>Such a table is none of the ports', and has neither floors nor a status.</summary>
    public bool IsFixed { get; }

    /// <summary>One row.</summary>
    public StructShape Shape { get; }

    public IReadOnlyList<Bounds> Ranges { get; }

    /// <summary>As written.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Rows { get; }

    /// <summary>An array each. Unless the table is fixed, its <see cref="Variable.Serial"/> is its place here.</summary>
    public IReadOnlyList<Variable> Columns { get; }

    /// <summary>−∞ for a row that is on, +∞ for one that is off. It is numbered as one more column.</summary>
    public Variable Floors { get; }

    /// <summary>Whether a row that is on holds a value that is out of range or not finite.</summary>
    public Variable Status { get; }

    /// <summary>Changes whenever a row moves or is switched on. It is never negative.</summary>
    public Variable Revision { get; }

    /// <summary>Of the current row.</summary>
    public Op IsOn => IsFixed ? Op.True : Floors[Row.Value] < 0;

    /// <summary>The length of a scratch array with an element for each turn of a <see cref="RowLoop"/>.</summary>
    public int PaddedCount => IsFixed ? Rows.Count : (Rows.Count + 31) / 32 * 32;

    /// <summary>
    /// The value in a row that is on, with −∞ for NaN; and +∞ in a row that is off. A maximum does that in one
    /// instruction, where a choice would keep a C compiler from vectorising the loop.
    /// </summary>
    public Op IfOn(Op value) => Op.Greater(value, IsFixed ? -Op.Infinity : Floors[Row.Value]);
}

internal readonly record struct Bounds(double Low, double High);
