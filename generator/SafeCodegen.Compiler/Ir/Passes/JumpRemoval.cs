namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Replaces each break, continue and early return by a flag, and puts what follows it under a branch on that flag.
/// Lanes can take different branches, but cannot jump apart.
/// </summary>
internal sealed class JumpRemoval
{
    /// <summary>Later than any time of the routine's own. Every use of a flag has a time of its own, so none is shared.</summary>
    private int _time = int.MaxValue / 2;
    private readonly Variable _hasReturned;
    private readonly Variable? _result;

    private JumpRemoval(Procedure source)
    {
        _hasReturned = NewLocal("hasReturned", Scalar.Truth);
        _result = source.Result is { } type ? NewLocal("result", type) : null;
    }

    /// <summary>Null where it returns a struct from more than one place.</summary>
    public static Procedure? Apply(Procedure source)
    {
        var pass = new JumpRemoval(source);
        var returnsEarly = source.Statements.OfType<Return>().Any(exit => !ReferenceEquals(exit, source.Body[source.Body.Count - 1]));
        if (returnsEarly && source.Result is { IsScalar: false }) return null;
        var body = pass.Convert(source.Body, new(returnsEarly ? pass._hasReturned : null, null, null));
        if (returnsEarly) body.Insert(0, new Declaration(pass._hasReturned, Op.False));
        if (returnsEarly && pass._result is { } result)
            body = [new Declaration(result, Op.Zero(result.Type.Scalar)), .. body, new Return(pass.Read(result))];
        return source.With(body, source.ValueNames);
    }

    private static bool Sets(IEnumerable<Statement> statements, Variable? flag) =>
        Statement.Flatten(statements).Any(statement => statement is Assignment { Target.Place.Variable: var target } && target.Equals(flag));

    private List<Statement> Convert(IReadOnlyList<Statement> body, Flags flags)
    {
        var converted = new List<Statement>();
        for (var i = 0; i < body.Count; i++)
        {
            var own = Convert(body[i], flags);
            converted.AddRange(own);
            if (body[i] is Break or Continue or Return) break;
            if (i + 1 == body.Count || GoesOn(own, flags.Return, flags.Break, flags.Continue) is not { } goesOn) continue;
            converted.Add(new Branch(goesOn, "goes on", Convert([.. body.Skip(i + 1)], flags)));
            break;
        }

        return converted;
    }

    private Statement[] Convert(Statement statement, Flags flags) => statement switch
    {
        Break => [Set(flags.Break!, Op.True)],
        Continue => [Set(flags.Continue!, Op.True)],
        Return { Result.Value: { } value } when flags.Return is not null => [Set(_result!, value), Set(flags.Return, Op.True)],
        Return when flags.Return is not null => [Set(flags.Return, Op.True)],
        Branch { IsLoopCondition: true } branch => [branch with { Body = Convert(branch.Body, flags) }],
        Branch branch => [branch with { Body = Convert(branch.Body, flags), Otherwise = Convert(branch.Otherwise, flags) }],
        Loop loop => Convert(loop, flags.Return),
        _ => [statement],
    };

    private Statement[] Convert(Loop loop, Variable? hasReturned)
    {
        var (hasLeft, skips) = (NewLocal("hasLeft", Scalar.Truth), NewLocal("skips", Scalar.Truth));
        var body = Convert(loop.Body, new(hasReturned, hasLeft, skips));
        if (Sets(body, skips)) body.Insert(0, new Declaration(skips, Op.False));
        if (GoesOn(body, hasReturned, hasLeft) is { } stays)
            body = [new Branch(stays, "stays", body) { Otherwise = [new Break()], IsLoopCondition = true }];
        return Sets(body, hasLeft) ? [new Declaration(hasLeft, Op.False), loop with { Body = body }] : [loop with { Body = body }];
    }

    /// <summary>Whether these statements have set none of the flags. Null where they cannot.</summary>
    private Op? GoesOn(IReadOnlyList<Statement> statements, params Variable?[] flags) =>
        flags.Where(flag => Sets(statements, flag)).ToList() is [_, ..] set ? !Op.Any(set.Select(flag => Read(flag!))) : null;

    private Variable NewLocal(string name, DataType type) => new(name, type, Storage.Local) { Serial = ++_time };

    private Op Read(Variable local) => Op.Read(new(local), ++_time);

    private Assignment Set(Variable local, Op value) => new(Read(local), value);

    /// <summary>What each kind of jump sets. That of a return is null where the only one ends the routine.</summary>
    private sealed record Flags(Variable? Return, Variable? Break, Variable? Continue);
}
