namespace SafeCodegen.Compiler.Ir;

/// <summary>Which of a routine's values and locals are needed, and which values are worth a local.</summary>
internal sealed class Usage
{
    private readonly IReadOnlyDictionary<Op, LocalName> _names;
    private readonly Dictionary<Op, int> _uses = [];
    private readonly HashSet<Variable> _needed = [];
    private readonly Queue<Statement> _pending = [];
    private readonly ILookup<Variable, Statement> _setters;

    public Usage(Procedure procedure)
    {
        _names = procedure.ValueNames;
        var statements = procedure.Statements.ToList();
        _setters = statements.Where(statement => LocalSetBy(statement) is not null).ToLookup(statement => LocalSetBy(statement)!);
        foreach (var statement in statements.Where(statement => LocalSetBy(statement) is null)) _pending.Enqueue(statement);
        foreach (var argument in statements.OfType<Invocation>().SelectMany(call => call.Arguments))
        {
            if (argument.Variable is { } passed) Need(passed);
        }

        while (_pending.Count > 0)
        {
            foreach (var op in _pending.Dequeue().Uses) Count(op);
        }
    }

    public int Of(Op op) => _uses.TryGetValue(op, out var count) ? count : 0;

    /// <summary>Whether anything reads the variable, or passes it on.</summary>
    public bool IsNeeded(Variable variable) => _needed.Contains(variable);

    /// <summary>False for one that only sets a local which nothing reads.</summary>
    public bool IsNeeded(Statement statement) => LocalSetBy(statement) is not { } local || IsNeeded(local);

    public bool NeedsLocal(Op op) => _names.ContainsKey(op) || (!op.IsLeaf && !op.IsFixed && !IsFree(op) && Of(op) > 1);

    /// <summary>A product with a reciprocal that nothing shares is computed as a quotient.</summary>
    public Op AsComputed(Op op) =>
        op is { Kind: OpKind.Multiply, Type: Scalar.Number, Operands: [var dividend, var reciprocal] }
        && reciprocal.Kind == OpKind.Divide && reciprocal.Operands[0].Is(1) && !NeedsLocal(reciprocal)
            ? reciprocal.With([dividend, reciprocal.Operands[1]])
            : op;

    private static Variable? LocalSetBy(Statement statement)
    {
        var target = statement switch
        {
            Declaration declaration => declaration.Local,
            Assignment assignment => assignment.Target.Place.Variable,
            Fill fill => fill.Target,
            _ => null,
        };
        return target is { Storage: Storage.Local, Type.IsScalar: true } ? target : null;
    }

    private void Count(Op op)
    {
        var earlier = Of(op);
        _uses[op] = earlier + 1;
        if (op.Place.Variable is { } variable) Need(variable);

        // A sign is printed at each use, and so is what it applies to.
        if (earlier > 0 && !IsFree(op)) return;
        foreach (var operand in op.Operands) Count(operand);
    }

    private void Need(Variable variable)
    {
        if (!_needed.Add(variable)) return;
        foreach (var setter in _setters[variable]) _pending.Enqueue(setter);
    }

    private bool IsFree(Op op) =>
        op.Kind is OpKind.Negate or OpKind.Widen or OpKind.Not or OpKind.Low or OpKind.High && !_names.ContainsKey(op);
}
