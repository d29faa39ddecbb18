namespace SafeCodegen.Compiler.Ir;

/// <summary>Rebuilds a routine's values around some that a pass replaces, and carries their names over.</summary>
/// <param name="replace">Null for a value that is rebuilt from its operands.</param>
internal sealed class Rewriter(IReadOnlyDictionary<Op, LocalName> oldNames, Func<Op, Op?> replace)
{
    private readonly Dictionary<Op, Op> _known = [];
    private readonly Stack<List<(Op Old, Op? Hidden)>> _scopes = new([[]]);

    public Dictionary<Op, LocalName> Names { get; } = [];

    public Op Of(Op op)
    {
        if (op.IsFixed) return op;
        if (_known.TryGetValue(op, out var known)) return known;
        return Set(op, replace(op) ?? (op.Operands.Count == 0 ? op : op.With(op.Operands.Select(Of))));
    }

    public Argument Of(Argument argument) => argument.Value is { } value ? Of(value) : argument;

    /// <summary>The statement with its own values rebuilt. Those inside it are left to the pass.</summary>
    public Statement Of(Statement statement) => statement switch
    {
        Definition definition => definition with { Value = Of(definition.Value) },
        Batch batch => batch with { Values = [.. batch.Values.Select(Of)] },
        Declaration { Initial: { } initial } declaration => declaration with { Initial = Of(initial) },
        View { Start: { } start } view => view with { Start = Of(start) },
        Assignment { Target: var target } assignment =>
            assignment with { Target = target.With(target.Operands.Select(Of)), Value = Of(assignment.Value) },
        Fill fill => fill with { Values = [.. fill.Values.Select(Of)] },
        Invocation call => call with { Arguments = [.. call.Arguments.Select(Of)] },
        Branch branch => branch with { Condition = Of(branch.Condition) },
        CountedLoop loop => loop with { Count = Of(loop.Count) },
        Return { Result: { } result } exit => exit with { Result = Of(result) },
        _ => statement,
    };

    /// <summary>Replaces a value until the current scope ends.</summary>
    public Op Set(Op old, Op replacement)
    {
        _scopes.Peek().Add((old, _known.TryGetValue(old, out var hidden) ? hidden : null));
        if (oldNames.TryGetValue(old, out var name) && !Names.ContainsKey(replacement)) Names[replacement] = name;
        return _known[old] = replacement;
    }

    public Closer Scope()
    {
        _scopes.Push([]);
        return new(() =>
        {
            foreach (var (old, hidden) in Enumerable.Reverse(_scopes.Pop()))
            {
                if (hidden is null) _known.Remove(old);
                else _known[old] = hidden;
            }
        });
    }
}
