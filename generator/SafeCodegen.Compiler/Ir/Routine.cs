using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Builds one method. Where it has <see cref="Lanes"/>, the values that vary that way are vectors, a branch runs if any lane takes it,
/// and assignments inside it are masked. So one statement of a law gives both the scalar and the vector code.
/// </summary>
internal sealed class Routine(MethodSet owner, string name, Varies lanes, IEnumerable<string> parameters)
{
    private readonly Stack<(List<Statement> Statements, HashSet<Op> Defined)> _open = new([([], [])]);
    private readonly Dictionary<string, int> _versions = [];
    private readonly Dictionary<Op, string> _names = [];
    private readonly NameScope _locals = new(parameters);
    private Op? _mask;
    private Op? _lastCondition;

    /// <summary>Never, for scalar code.</summary>
    public Varies Lanes => lanes;

    public string NumberType => lanes == Varies.Never ? "double" : "Vector<double>";

    /// <summary>The lanes that are in the current branch, or null for all.</summary>
    public Op? Mask => _mask;

    public string Local(string wanted) => _locals.Take(CSharpText.Camel(wanted));

    public void Remark(string text) => Add(new Remark(text));

    public void Write(string format, params Op[] values) => Add(new Verbatim(format, values));

    /// <summary>Gives a value a local of this name, wherever it is first needed.</summary>
    public Op Name(string wanted, Op value)
    {
        if (value.Varies != Varies.Never && !_names.ContainsKey(value)) _names[value] = wanted;
        return value;
    }

    /// <summary>Names a value and computes it here.</summary>
    public Op Let(string wanted, Op value)
    {
        Add(new Definition(Name(wanted, value)));
        _open.Peek().Defined.Add(value);
        return value;
    }

    /// <summary>As <see cref="Let"/> for many numbers; where that is too much for one method, others do the work.</summary>
    public Op[] LetAll(IEnumerable<string> wanted, IEnumerable<Op> values) => [.. wanted.Zip(Fit(values), Let)];

    /// <summary>The same numbers, computed in other methods if they would make this one too large to optimise.</summary>
    public IReadOnlyList<Op> Fit(IEnumerable<Op> values) =>
        Outlining.Fit(owner, this, name, [.. values], op => _open.Any(scope => scope.Defined.Contains(op)));

    /// <summary>Declares a mutable local.</summary>
    public Cell Declare(string wanted, Op initial)
    {
        var cell = new Cell(this, Local(wanted), _mask);
        Add(new Assignment(cell.Text, null, initial.Widen()));
        return cell;
    }

    /// <summary>A field or an out parameter.</summary>
    public Cell Field(string text) => new(this, text, null);

    public Op Read(Cell cell) => Op.Read(cell.Text, Varies.Always, _versions.TryGetValue(cell.Text, out var version) ? version : 0);

    public void Assign(Cell cell, Op value)
    {
        var before = Read(cell);
        if (value.Equals(before)) return;
        Add(new Assignment(cell.Text, before, _mask is null || _mask.Equals(cell.Mask) ? value.Widen() : Op.Select(_mask, value, before)));
        _versions[cell.Text] = before.Version + 1;
    }

    /// <summary>Narrows a condition to the lanes that are in the current branch.</summary>
    public Op Masked(Op condition) => _mask is null ? condition : _mask & condition;

    public bool IsVector(Op value) => (value.Varies & lanes) != 0;

    /// <param name="meaning">Names the mask, where there is one.</param>
    public Closer When(Op condition, string meaning)
    {
        var outerMask = _mask;
        if (IsVector(condition)) _mask = Let(meaning, Masked(condition));
        var block = IsVector(condition) ? Block("if (StepMath.Any({0}))", _mask!) : Block("if ({0})", condition);
        var taken = IsVector(condition) ? _mask : condition;
        return new(() =>
        {
            block.Dispose();
            (_mask, _lastCondition) = (outerMask, taken);
        });
    }

    /// <summary>The other branch of the <see cref="When"/> that has just ended.</summary>
    public Closer Otherwise(string meaning) => IsVector(_lastCondition!) ? When(!_lastCondition!, meaning) : Block("else");

    public Closer Block(string header, params Op[] values)
    {
        var body = new List<Statement>();
        Add(new Compound(new(header, values), body));
        _open.Push((body, []));
        return new(() => _open.Pop());
    }

    /// <summary>Adds the method to its class. The summary is XML.</summary>
    /// <param name="counted">False for a second form of a method, whose operations are counted already.</param>
    /// <param name="leads">Puts it before the methods that it calls.</param>
    public void Finish(string summary, string signature, bool counted = true, bool leads = false)
    {
        var writer = new CodeWriter();
        writer.Member(summary, signature);
        var operations = new RoutinePrinter(writer, lanes, _names, _locals).Print(_open.Single().Statements);
        owner.Add(writer.ToString(), counted ? operations : 0, leads);
    }

    private void Add(Statement statement) => _open.Peek().Statements.Add(statement);
}

/// <summary>Something that a routine assigns to.</summary>
/// <param name="mask">The lanes in which it exists.</param>
internal sealed class Cell(Routine routine, string text, Op? mask)
{
    public string Text => text;

    public Op? Mask => mask;

    public Op Value
    {
        get => routine.Read(this);
        set => routine.Assign(this, value);
    }
}
