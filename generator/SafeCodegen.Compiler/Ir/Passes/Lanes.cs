namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Turns a routine into one that does the same in every lane of a vector. A branch runs if any lane takes it, and the
/// assignments in it are masked. So one statement of a law gives both the scalar and the vector code.
/// </summary>
internal abstract class Lanes
{
    private readonly Dictionary<Variable, Op?> _declaredUnder = [];
    private List<Statement> _block = [];

    protected Lanes(Procedure source, Op? mask)
    {
        (Source, Mask) = (source, mask);
        Rewriter = new(source.ValueNames, Replace);
    }

    protected Procedure Source { get; }

    protected Rewriter Rewriter { get; }

    /// <summary>The lanes that are in the current branch, or null for all.</summary>
    protected Op? Mask { get; private set; }

    /// <summary>False once a statement has been met that has no form in lanes.</summary>
    protected bool IsPossible { get; set; } = true;

    /// <summary>The variable, with <see cref="Variable.InLanes"/> set if it differs from lane to lane.</summary>
    protected abstract Variable Widen(Variable variable);

    protected abstract void Convert(Invocation call);

    protected abstract void Convert(Return exit);

    protected virtual void Convert(Loop loop) => Add(loop with { Body = Convert(loop.Body) });

    protected virtual Op? Replace(Op op) => op.Kind switch
    {
        OpKind.Read => Op.Read(op.Place with { Variable = Widen(op.Place.Variable) }, op.Version),
        OpKind.Element => Op.Element(Widen(op.Place.Variable), Index(op.Operands[0]), op.Version),
        _ => null,
    };

    protected void Add(Statement statement) => _block.Add(statement);

    /// <summary>Notes that a local exists only in the current lanes, so that assigning to it there needs no mask.</summary>
    protected Variable Declare(Variable local)
    {
        _declaredUnder[local] = Mask;
        return Widen(local);
    }

    protected bool IsDeclared(Variable local) => _declaredUnder.ContainsKey(local);

    protected bool NeedsMask(Variable variable) =>
        Mask is not null && !variable.IsUniform && !(_declaredUnder.TryGetValue(variable, out var own) && Mask.Equals(own));

    /// <summary>A converted value, as a variable that may be in lanes needs it.</summary>
    protected Op Suit(Variable variable, Op value)
    {
        IsPossible &= variable.InLanes || !value.InLanes;
        return variable.InLanes ? value.Widen() : value;
    }

    /// <param name="before">Adds the statements that come first.</param>
    protected List<Statement> Convert(IReadOnlyList<Statement> body, Action? before = null)
    {
        var outer = _block;
        var converted = _block = [];
        before?.Invoke();
        using (Rewriter.Scope())
        {
            foreach (var statement in body) Convert(statement);
        }

        _block = outer;
        return converted;
    }

    protected virtual void Convert(Statement statement)
    {
        switch (statement)
        {
            case Declaration { Local: var local, Initial: var initial }:
                Add(new Declaration(Declare(local), initial is null ? null : Suit(Widen(local), Rewriter.Of(initial))));
                break;
            case View view:
                Add(new View(Widen(view.Local), Widen(view.Array), view.Start is null ? null : Index(view.Start)));
                break;
            case Assignment assignment:
                Assign(Replace(assignment.Target)!, Rewriter.Of(assignment.Value), assignment.Time);
                break;
            case Fill fill:
                Convert(fill);
                break;
            case Invocation call:
                Convert(call);
                break;
            case Branch branch:
                Convert(branch);
                break;
            case Loop loop:
                IsPossible &= !loop.Uses.Any(count => Rewriter.Of(count).InLanes);
                Convert((Loop)Rewriter.Of(loop));
                break;
            case Return exit:
                Convert(exit);
                break;
            default:
                IsPossible &= statement is not (Break or Continue) || Mask is null;
                Add(Rewriter.Of(statement));
                break;
        }
    }

    private Op Index(Op index)
    {
        var converted = Rewriter.Of(index);
        IsPossible &= !converted.InLanes;
        return converted;
    }

    private void Assign(Op target, Op value, int time)
    {
        var variable = target.Place.Variable;
        if (NeedsMask(variable))
        {
            value = (target.Type, value) switch
            {
                (Scalar.Truth, { Kind: OpKind.Constant }) => value.Is(0) ? target & !Mask! : target | Mask!,
                (Scalar.Status, { Kind: OpKind.Or, Operands: [var before, var flags] }) when before.Equals(target) =>
                    target | (Mask! & flags),
                _ => Op.Select(Mask!, value, variable.Blank ?? target),
            };
        }

        Add(new Assignment(target, Suit(variable, value)) { Time = time });
    }

    private void Convert(Fill fill)
    {
        var target = Widen(fill.Target);
        if (!NeedsMask(target))
        {
            Add(fill with { Target = target, Values = [.. fill.Values.Select(value => Suit(target, Rewriter.Of(value)))] });
            return;
        }

        var zero = Op.Zero(target.Type.Scalar);
        if (target.Type.IsArray)
        {
            var index = new Variable("index", Scalar.Index, Storage.Local) { Serial = -fill.Time };
            var body = Convert([], before: () => Assign(Op.Element(target, index.Value, fill.Time), zero, fill.Time));
            Add(new CountedLoop(index, Op.Index(target.Type.Length!.Value), body) { Time = fill.Time });
            return;
        }

        foreach (var (place, i) in target.Places.Select((place, i) => (place, i)))
            Assign(Op.Read(place, fill.Time - 1), fill.Values.Count == 0 ? zero : Rewriter.Of(fill.Values[i]), fill.Time);
    }

    private void Convert(Branch branch)
    {
        var condition = Rewriter.Of(branch.Condition);
        if (!condition.InLanes)
        {
            Add(branch with { Condition = condition, Body = Convert(branch.Body), Otherwise = Convert(branch.Otherwise) });
        }
        else if (branch is { IsBrief: true, Body: [Assignment assignment] })
        {
            using (Narrow(condition)) Convert(assignment);
        }
        else if (branch.IsLoopCondition)
        {
            // A lane that has left the loop changes no more, and so stays out.
            AddMasked(condition, branch.Meaning, branch.Body, branch.Otherwise);
        }
        else
        {
            var taken = AddMasked(condition, branch.Meaning, branch.Body);
            if (branch.Otherwise.Count > 0) AddMasked(!taken, branch.OtherMeaning, branch.Otherwise);
        }
    }

    private Op AddMasked(Op condition, string meaning, IReadOnlyList<Statement> body, IReadOnlyList<Statement>? ifNone = null)
    {
        using var narrowed = Narrow(condition);
        var mask = Mask!;
        if (!Rewriter.Names.ContainsKey(mask)) Rewriter.Names[mask] = new(meaning);
        Add(new Definition(mask));
        Add(new Branch(mask.Across(Intrinsic.Any, Scalar.Truth), meaning, Convert(body)) { Otherwise = ifNone ?? [] });
        return mask;
    }

    private Closer Narrow(Op condition)
    {
        var outer = Mask;
        Mask = outer is null ? condition : outer & condition;
        return new(() => Mask = outer);
    }
}
