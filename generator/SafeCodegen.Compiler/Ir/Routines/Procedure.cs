namespace SafeCodegen.Compiler.Ir;

/// <summary>A finished <see cref="Routine"/>. It calls only those that were finished before it, so nothing is recursive.</summary>
internal sealed class Procedure(
    string name, IReadOnlyList<Variable> parameters, DataType? result, IReadOnlyList<Statement> body) : Callee(name, parameters, result)
{
    private HashSet<Variable>? _changes;

    public IReadOnlyList<Statement> Body => body;

    /// <summary>Plain text.</summary>
    public required string Summary { get; init; }

    /// <summary>The values that are to have a local of their own.</summary>
    public required IReadOnlyDictionary<Op, LocalName> ValueNames { get; init; }

    public Hints Hints { get; init; }

    /// <summary>Set by <see cref="Lanes"/>.</summary>
    public bool ResultInLanes { get; init; }

    public IEnumerable<Statement> Statements => Statement.Flatten(body);

    public IEnumerable<Procedure> Callees => Statements.OfType<Invocation>().Select(call => call.Callee).OfType<Procedure>();

    public override IReadOnlyCollection<Variable> Changes => _changes ??=
    [
        .. Statements.SelectMany(statement => statement.Changes).Select(place => place.Variable)
            .Concat(Statements.OfType<View>().Where(view => view.Local.Passing == Passing.Ref).Select(view => view.Array))
            .Where(variable => variable.Storage is Storage.State or Storage.Scratch),
    ];

    /// <summary>This and all that it calls, directly or not, each once.</summary>
    public IReadOnlyCollection<Procedure> WithCallees()
    {
        var reached = new HashSet<Procedure>();
        Visit(this);
        return reached;

        void Visit(Procedure procedure)
        {
            if (!reached.Add(procedure)) return;
            foreach (var callee in procedure.Callees) Visit(callee);
        }
    }

    /// <summary>The same routine after a pass.</summary>
    public Procedure With(IReadOnlyList<Statement> newBody, IReadOnlyDictionary<Op, LocalName> names) => new(Name, Parameters, Result, newBody)
    {
        Summary = Summary,
        ValueNames = names,
        Hints = Hints,
        ResultInLanes = ResultInLanes,
    };
}

/// <param name="IsFromSpec">Whether the user wrote it, so that other locals make way for it.</param>
internal readonly record struct LocalName(string Words, bool IsFromSpec = false)
{
    /// <summary>For a value that a printer names after what it computes.</summary>
    public static LocalName Any { get; } = new("");
}

/// <summary>What a back end may make use of. None changes what a routine computes.</summary>
[Flags]
internal enum Hints
{
    None = 0,

    /// <summary>It is better called than copied into its caller.</summary>
    KeepApart = 1,

    /// <summary>It has one <see cref="RowLoop"/>, whose rows meet only in sums from 0 and in minima.</summary>
    RowsInLanes = 2,

    /// <summary>Listed before the routines that it calls.</summary>
    Leads = 4,

    /// <summary>Listed last.</summary>
    Trails = 8,
}
