namespace SafeCodegen.Compiler.Ir;

/// <summary>Builds one <see cref="Procedure"/>, for one controller and one row at a time.</summary>
internal sealed partial class Routine(Module owner, string name, IReadOnlyList<Variable> parameters)
{
    private readonly Stack<List<Statement>> _open = new([[]]);
    private readonly Dictionary<Op, LocalName> _names = [];
    private readonly ChangeLog _changes = new();
    private int _time;
    private int _localCount;
    private DataType? _result;

    /// <summary>A scalar variable, as a cell.</summary>
    public Cell this[Variable variable] => new(this, new(variable));

    /// <summary>An element of an array, or by a constant a field of a struct, as a cell.</summary>
    public Cell this[Variable array, Op index] =>
        array.Type.Shape is null ? new(this, new(array), index) : new(this, new(array, (int)index.Value));

    /// <summary>Each field of a struct, or each element of an array.</summary>
    public Cell[] Cells(Variable variable) => variable.Type.IsArray
        ? [.. Enumerable.Range(0, variable.Type.Length!.Value).Select(index => this[variable, index])]
        : [.. variable.Places.Select(place => new Cell(this, place))];

    /// <summary>The same element of several arrays.</summary>
    public Cell[] Cells(IEnumerable<Variable> arrays, Op index) => [.. arrays.Select(array => this[array, index])];

    public void Remark(string text) => Add(new Remark(text));

    /// <summary>Gives a value a local of this name, wherever it is first needed.</summary>
    public Op Name(string wanted, Op value)
    {
        if (!value.IsFixed && !_names.ContainsKey(value)) _names[value] = new(wanted);
        return value;
    }

    /// <summary>As <see cref="Name"/>, for a name that the spec gives, which wins over any other.</summary>
    public Op NameAsInSpec(string written, Op value)
    {
        var isTaken = _names.TryGetValue(value, out var earlier) && earlier.IsFromSpec;
        if (!value.IsFixed && !isTaken) _names[value] = new(written, IsFromSpec: true);
        return value;
    }

    /// <summary>Names a value and computes it here.</summary>
    public Op Let(string wanted, Op value)
    {
        Add(new Definition(Name(wanted, value)));
        return value;
    }

    /// <summary>As <see cref="Let"/> for many values, which are a <see cref="Batch"/>.</summary>
    public Op[] LetAll(IEnumerable<string> wanted, IEnumerable<Op> values) => [.. wanted.Zip(Fit(values), Let)];

    /// <summary>The same values. Where they would make this routine too large, a back end may have others compute them.</summary>
    public IReadOnlyList<Op> Fit(IEnumerable<Op> values)
    {
        var batch = new Batch([.. values]);
        Add(batch);
        return batch.Values;
    }

    /// <summary>Declares a mutable local of the value's type.</summary>
    public Cell Declare(string wanted, Op initial)
    {
        var local = Local(wanted, initial.Type);
        Add(new Declaration(local, initial));
        return this[local];
    }

    /// <summary>Declares a local of any type, which has no value yet.</summary>
    public Variable Reserve(string wanted, DataType type)
    {
        var local = Local(wanted, type);
        Add(new Declaration(local, null));
        return local;
    }

    /// <summary>A local that a call will declare, by taking it as an out argument.</summary>
    public Variable Local(string wanted, DataType type) => new(wanted, type, Storage.Local) { Serial = ++_localCount };

    /// <summary>A local that stands for an array. While it does, change the array only through it.</summary>
    public Variable View(string wanted, Variable array) => View(wanted, array, null, array.Type.Length);

    /// <summary>A local that stands for a part of an array.</summary>
    public Variable View(string wanted, Variable array, Op? start, int? length)
    {
        var isWritable = array.Storage is not (Storage.Constant or Storage.Table) && array.Passing != Passing.In;
        var local = Local(wanted, DataType.Array(array.Type.Scalar, length)) with { Passing = isWritable ? Passing.Ref : Passing.In };
        Add(new View(local, array, start?.As(Scalar.Index)));
        return local;
    }

    /// <summary>Locals that stand for the same part of several arrays.</summary>
    public Variable[] Views(IEnumerable<Variable> arrays, int start, int length) =>
        [.. arrays.Select(array => View(array.Name, array, start, length))];

    public Op Read(Cell cell)
    {
        // In a loop, any later statement of the body may have come first.
        var version = Math.Max(_changes.LastOf(cell.Place), _loopStart);
        return cell.Index is { } index ? Op.Element(cell.Place.Variable, index, version) : Op.Read(cell.Place, version);
    }

    public void Assign(Cell cell, Op value)
    {
        var before = Read(cell);
        if (!value.Equals(before)) Change(new Assignment(before, value.As(before.Type)));
    }

    /// <summary>Sets all of a variable to zeros.</summary>
    public void Clear(Variable variable) => Change(new Fill(variable, []));

    /// <summary>Sets all of a variable to values that do not depend on it.</summary>
    public void Fill(Variable variable, IReadOnlyList<Op> values)
    {
        var type = variable.Type;
        if (type.IsScalar && type.Scalar == Scalar.Truth) this[variable].Value = values.Count == 0 ? Op.False : values[0];
        else if (values.All(value => value.Is(0))) Clear(variable);
        else if (type.Shape is not null) Change(new Fill(variable, [.. values.Select(value => value.As(type.Scalar))]));
        else Cells(variable).Assign(values);
    }

    /// <summary>Adds the routine to its module.</summary>
    /// <param name="summary">Plain text.</param>
    public Procedure Finish(string summary, Hints hints = Hints.None)
    {
        var procedure = new Procedure(name, parameters, _result, _open.Single()) { Summary = summary, ValueNames = _names, Hints = hints };
        owner.Add(procedure);
        return procedure;
    }

    private void Add(Statement statement) => _open.Peek().Add(statement);

    private void Change(Statement statement)
    {
        statement = statement with { Time = Tick() };
        _changes.Record(statement.Changes, statement.Time);
        Add(statement);
    }

    // The odd times are for passes that read a variable just before a statement changes it.
    private int Tick() => _time += 2;
}
