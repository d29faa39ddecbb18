namespace SafeCodegen.Compiler.Ir;

// Branches, loops and calls.
internal sealed partial class Routine
{
    private int _loopStart;

    /// <param name="meaning">What holds in the branch, in words.</param>
    public Closer When(Op condition, string meaning) => Open(body => new Branch(condition, meaning, body));

    /// <summary>A branch that holds one cheap statement.</summary>
    public Closer Briefly(Op condition) => Open(body => new Branch(condition, "applies", body) { IsBrief = true });

    /// <summary>The other branch of the <see cref="When"/> that has just ended.</summary>
    public Closer Otherwise(string meaning)
    {
        var block = _open.Peek();
        var branch = (Branch)block[block.Count - 1];
        block.RemoveAt(block.Count - 1);
        return Open(body => branch with { Otherwise = body, OtherMeaning = meaning });
    }

    /// <summary>Adds flags to a status, where the condition, if any, holds.</summary>
    public void Raise(Cell status, Op flags, Op? condition = null)
    {
        using (condition is null ? default : Briefly(condition)) status.Value |= flags;
    }

    /// <summary>Counts from 0 to just under <paramref name="count"/>.</summary>
    public Closer Loop(string counter, Op count, out Op index)
    {
        var local = Local(counter, Scalar.Index);
        index = local.Value;
        return OpenLoop(body => new CountedLoop(local, count.As(Scalar.Index), body));
    }

    /// <summary>Repeats while a condition holds, up to a count. Unlike a loop with a break, it has a form in lanes.</summary>
    public Closer While(string counter, int count, Func<Op> condition, string meaning)
    {
        var loop = Loop(counter, count, out _);
        var branch = Open(body => new Branch(condition(), meaning, body) { Otherwise = [new Break()], IsLoopCondition = true });
        return new(() =>
        {
            branch.Dispose();
            loop.Dispose();
        });
    }

    /// <summary>Counts <see cref="Table.Row"/> through the rows, on or off. Such loops cannot be nested.</summary>
    public Closer EachRow(Table table) =>
        OpenLoop(body => table.IsFixed ? new CountedLoop(Table.Row, Op.Index(table.Rows.Count), body) : new RowLoop(table, body));

    public void Break(Op? condition = null) => Leave(new Break(), condition);

    public void Continue(Op? condition = null) => Leave(new Continue(), condition);

    /// <summary>Leaves the routine, from anywhere in it.</summary>
    public void Return(Argument? result = null)
    {
        if (result?.Variable is { Type.IsScalar: true } scalar) result = this[scalar].Value;
        if (result is not null) _result = result.Variable?.Type ?? result.Value!.Type;
        Add(new Return(result));
    }

    /// <summary>Calls for the effects alone.</summary>
    public void Run(Callee callee, params Argument[] arguments) => Invoke(callee, arguments, null);

    /// <summary>Calls here, and gives the result a local of this name.</summary>
    public Op Call(string wanted, Callee callee, params Argument[] arguments) => Fetch(wanted, callee, arguments).Value;

    /// <summary>Calls here, for a result that the next statement uses.</summary>
    public Op Call(Callee callee, params Argument[] arguments) => Call("", callee, arguments);

    /// <summary>Calls here, for a result that is a struct or an array.</summary>
    public Variable Fetch(string wanted, Callee callee, params Argument[] arguments)
    {
        var result = Local(wanted, callee.Result!);
        if (callee is LibraryMethod { Result.IsArray: true } method) result = result with { Passing = method.Access };
        Invoke(callee, arguments, result);
        return result;
    }

    private void Invoke(Callee callee, Argument[] arguments, Variable? result)
    {
        if (arguments.Length != callee.Parameters.Count)
            throw new InvalidOperationException($"{callee.Name} is called with the wrong number of arguments.");
        Change(new Invocation(callee, [.. arguments.Zip(callee.Parameters, Pass)], result));
    }

    private Argument Pass(Argument argument, Variable parameter) => parameter.Passing == Passing.Value
        ? (argument.Value ?? this[argument.Variable!].Value).As(parameter.Type.Scalar)
        : argument.Variable ?? throw new InvalidOperationException($"{parameter.Name} needs a variable.");

    private void Leave(Statement jump, Op? condition)
    {
        using (condition is null ? default : Briefly(condition)) Add(jump);
    }

    private Closer OpenLoop(Func<List<Statement>, Statement> make)
    {
        var outerStart = _loopStart;
        _loopStart = Tick();
        var block = Open(body => make(body) with { Time = _loopStart });
        return new(() =>
        {
            block.Dispose();
            _loopStart = outerStart;
        });
    }

    private Closer Open(Func<List<Statement>, Statement> make)
    {
        var body = new List<Statement>();
        Add(make(body));
        _open.Push(body);
        return new(() => _open.Pop());
    }
}
