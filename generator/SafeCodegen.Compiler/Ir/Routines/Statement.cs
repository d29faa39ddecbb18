namespace SafeCodegen.Compiler.Ir;

internal abstract record Statement
{
    /// <summary>Grows from one statement that changes something to the next. See <see cref="Op.Version"/>.</summary>
    public int Time { get; init; }

    /// <summary>The values that it needs, without those of the statements inside it.</summary>
    public virtual IEnumerable<Op> Uses => [];

    /// <summary>What it may change, without what the statements inside it do.</summary>
    public virtual IEnumerable<Place> Changes => [];

    public virtual IEnumerable<Statement> Inner => [];

    /// <summary>The statements, and all that are inside them.</summary>
    public static IEnumerable<Statement> Flatten(IEnumerable<Statement> body) =>
        body.SelectMany(statement => Flatten(statement.Inner).Prepend(statement));

    /// <summary>The variables that these read, pass or view, without those of the statements inside them.</summary>
    public static IEnumerable<Variable> VariablesUsedBy(IReadOnlyList<Statement> statements)
    {
        var read = Op.ReadsOf([.. statements.SelectMany(statement => statement.Uses)]).Select(op => op.Place.Variable);
        var passed = statements.OfType<Invocation>().SelectMany(call => call.Arguments).Select(argument => argument.Variable);
        var viewed = statements.OfType<View>().Select(view => view.Array);
        return read.Concat(passed.OfType<Variable>()).Concat(viewed);
    }
}

/// <summary>Heads the statements up to the next one, and is dropped with them where they are all folded away.</summary>
internal sealed record Remark(string Text) : Statement;

/// <summary>Computes a named value at this point, if anything needs it.</summary>
internal sealed record Definition(Op Value) : Statement;

/// <summary>These values may be computed at this point, in other routines if they are many. A printer ignores it.</summary>
internal sealed record Batch(IReadOnlyList<Op> Values) : Statement;

/// <summary>Declares a local: a scalar, which may start with a value; or a struct or an array, which is set later.</summary>
internal sealed record Declaration(Variable Local, Op? Initial) : Statement
{
    public override IEnumerable<Op> Uses => Initial is null ? [] : [Initial];
}

/// <summary>Declares a local that stands for all of an array, or for as much as its type says from a start on.</summary>
internal sealed record View(Variable Local, Variable Array, Op? Start) : Statement
{
    public override IEnumerable<Op> Uses => Start is null ? [] : [Start];
}

/// <param name="Target">What reading the target gave until now: a read or an element.</param>
internal sealed record Assignment(Op Target, Op Value) : Statement
{
    public override IEnumerable<Op> Uses => Target.Operands.Append(Value);

    public override IEnumerable<Place> Changes => [Target.Place];
}

/// <summary>Sets all of a variable: to zeros where there are no values, which for an array there never are.</summary>
internal sealed record Fill(Variable Target, IReadOnlyList<Op> Values) : Statement
{
    public override IEnumerable<Op> Uses => Values;

    public override IEnumerable<Place> Changes => [new(Target)];
}

/// <summary>A call. It declares its result, and each local that it is the first to pass as an out argument.</summary>
/// <param name="Result">Where it has no name, a printer may put the call in the next statement, if only that reads it.</param>
internal sealed record Invocation(Callee Callee, IReadOnlyList<Argument> Arguments, Variable? Result) : Statement
{
    public override IEnumerable<Op> Uses => Arguments.Select(argument => argument.Value).OfType<Op>();

    public override IEnumerable<Place> Changes =>
        Arguments.Where((_, i) => Callee.Parameters[i].Passing is Passing.Out or Passing.Ref)
            .Select(argument => argument.Variable!).Concat(Callee.Changes).Select(variable => new Place(variable));
}

/// <param name="Meaning">What holds where the branch is taken, in words. It names the mask where there are lanes.</param>
internal sealed record Branch(Op Condition, string Meaning, IReadOnlyList<Statement> Body) : Statement
{
    public IReadOnlyList<Statement> Otherwise { get; init; } = [];

    public string OtherMeaning { get; init; } = "";

    /// <summary>Its body is one cheap statement, which belongs on the condition's line.</summary>
    public bool IsBrief { get; init; }

    /// <summary>It is all of a loop's body, and its other branch leaves the loop.</summary>
    public bool IsLoopCondition { get; init; }

    public override IEnumerable<Op> Uses => [Condition];

    public override IEnumerable<Statement> Inner => Body.Concat(Otherwise);
}

internal abstract record Loop(Variable Counter, IReadOnlyList<Statement> Body) : Statement
{
    /// <summary>Whether no turn needs another's results, so that a compiler could vectorise it.</summary>
    public bool HasIndependentTurns { get; init; }

    public override IEnumerable<Statement> Inner => Body;
}

/// <summary>Counts from 0 to just under an index that the body does not change.</summary>
internal sealed record CountedLoop(Variable Counter, Op Count, IReadOnlyList<Statement> Body) : Loop(Counter, Body)
{
    public override IEnumerable<Op> Uses => [Count];
}

/// <summary>Counts through a table's rows, on or off. A back end may add up to 31 rows that are off.</summary>
internal sealed record RowLoop(Table Table, IReadOnlyList<Statement> Body) : Loop(Table.Row, Body)
{
    /// <summary>Set by <see cref="Lanes"/>: it counts through vectors of rows.</summary>
    public bool InLanes { get; init; }
}

internal sealed record Break : Statement;

internal sealed record Continue : Statement;

/// <param name="Result">Null in a routine that has none.</param>
internal sealed record Return(Argument? Result) : Statement
{
    public override IEnumerable<Op> Uses => Result?.Value is { } value ? [value] : [];
}
