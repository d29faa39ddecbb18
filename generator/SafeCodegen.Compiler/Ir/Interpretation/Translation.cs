using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Turns a routine's statements into delegates, once, so that running them looks nothing up.</summary>
internal sealed class Translation
{
    private readonly Interpreter _interpreter;
    private readonly Procedure _procedure;
    private readonly Activation _activation;
    private readonly Usage _usage;
    private readonly Calculation _values;
    private readonly Dictionary<Variable, Memory> _own = [];

    public Translation(Interpreter interpreter, Procedure procedure)
    {
        (_interpreter, _procedure) = (interpreter, procedure);
        (_activation, _usage) = (new(interpreter, procedure), new(procedure));
        _values = new(interpreter, _usage, MemoryOf);
        for (var i = 0; i < procedure.Parameters.Count; i++) _own[procedure.Parameters[i]] = _activation.Parameters[i];
    }

    public Activation Finish()
    {
        _activation.Body = Block(_procedure.Body);
        return _activation;
    }

    private static Func<Flow> Does(Action action) => () =>
    {
        action();
        return Flow.Next;
    };

    private Memory MemoryOf(Variable variable) => variable.Storage switch
    {
        Storage.Parameter => _own[variable],
        Storage.Local => _own.TryGetValue(variable, out var known) ? known : _own[variable] = Memory.For(variable.Type),
        _ => _interpreter[variable],
    };

    private int IndexIn(int register) => _values[register] is var index && index.Low == index.High
        ? (int)index.Low
        : throw new InvalidOperationException($"In {_procedure.Name}, an index is in doubt.");

    private Func<Flow> Block(IReadOnlyList<Statement> body)
    {
        var list = new List<Func<Flow>>();
        using (_values.Scope()) AddAll(body, list);
        Func<Flow>[] steps = [.. list];
        return () =>
        {
            foreach (var step in steps)
            {
                if (step() is not Flow.Next and var jump) return jump;
            }

            return Flow.Next;
        };
    }

    private void AddAll(IReadOnlyList<Statement> body, List<Func<Flow>> steps)
    {
        foreach (var statement in body.Where(_usage.IsNeeded))
        {
            if (statement is Branch { Condition.Kind: OpKind.Constant } settled)
            {
                AddAll(settled.Condition.Is(0) ? settled.Otherwise : settled.Body, steps);
                continue;
            }

            int[] registers = [.. ValuesBefore(statement).Select(_values.RegisterOf)];
            if (_values.Flush() is { } calculation) steps.Add(calculation);
            if (statement is not (Remark or Definition or Batch)) steps.Add(Translate(statement, registers));
        }
    }

    /// <summary>A printer computes the values of a brief branch before its line, so they outlast it.</summary>
    private IEnumerable<Op> ValuesBefore(Statement statement) => statement switch
    {
        Definition { Value: var value } when _usage.Of(value) > 0 => [value],
        Branch { IsBrief: true, Otherwise: [], Body: [var only and not Loop] } when _usage.IsNeeded(only) =>
            statement.Uses.Concat(only.Uses),
        _ => statement.Uses,
    };

    /// <param name="uses">The registers of its <see cref="Statement.Uses"/>.</param>
    private Func<Flow> Translate(Statement statement, int[] uses) => statement switch
    {
        Declaration { Initial: null } => () => Flow.Next,
        Declaration declaration when MemoryOf(declaration.Local) is var local =>
            Does(() => local.Value = _values[uses[0]]),
        View view when (MemoryOf(view.Local), MemoryOf(view.Array)) is var (local, array) =>
            Does(() => local.ReferTo(array, view.Start is null ? 0 : IndexIn(uses[0]), view.Local.Type.Length)),
        Assignment assignment => Translate(assignment, uses),
        Fill fill => Translate(fill, uses),
        Invocation call => Translate(call),
        Branch branch when (Block(branch.Body), Block(branch.Otherwise)) is var (body, otherwise) =>
            () => _activation.Branch(_values[uses[0]], body, otherwise),
        CountedLoop loop => Translate(loop, () => IndexIn(uses[0])),
        RowLoop loop => Translate(loop, () => loop.Table.Rows.Count),
        Break => () => _activation.Jump(Flow.Break),
        Continue => () => _activation.Jump(Flow.Continue),
        Return { Result: { } result } when Fetch(result) is var value => () => _activation.Return(value()),
        Return => () => _activation.Jump(Flow.Return),
        _ => throw new InvalidOperationException($"A {statement.GetType().Name} cannot be run."),
    };

    private Func<Flow> Translate(Assignment assignment, int[] uses)
    {
        var (target, field) = (MemoryOf(assignment.Target.Place.Variable), Math.Max(assignment.Target.Place.Field, 0));
        return assignment.Target.Kind == OpKind.Read
            ? Does(() => _activation.Assign(ref target[field], _values[uses[0]]))
            : Does(() => _activation.Assign(ref target[IndexIn(uses[0])], _values[uses[1]]));
    }

    private Func<Flow> Translate(Fill fill, int[] uses)
    {
        var target = MemoryOf(fill.Target);
        return Does(() =>
        {
            for (var i = 0; i < target.Length; i++)
                _activation.Assign(ref target[i], uses.Length == 0 ? default : _values[uses[i]]);
        });
    }

    private Func<Flow> Translate(Invocation call)
    {
        var callee = _interpreter.ActivationOf(call.Callee);
        Func<Memory>[] fetches = [.. call.Arguments.Select(Fetch)];
        var (arguments, result) = (new Memory[fetches.Length], call.Result is null ? null : MemoryOf(call.Result));
        var isLent = call.Callee is LibraryMethod { Result.IsArray: true };
        return Does(() =>
        {
            for (var i = 0; i < arguments.Length; i++) arguments[i] = fetches[i]();
            callee.Run(arguments);
            if (isLent) result?.ReferTo(callee.Result);
            else result?.CopyFrom(callee.Result);
        });
    }

    private Func<Flow> Translate(Loop loop, Func<int> countOf)
    {
        var (counter, body) = (MemoryOf(loop.Counter), Block(loop.Body));
        return () =>
        {
            for (int turn = 0, count = countOf(); turn < count; turn++)
            {
                counter.Value = turn;
                if (body() is (Flow.Break or Flow.Return) and var jump) return jump == Flow.Break ? Flow.Next : jump;
            }

            return Flow.Next;
        };
    }

    private Func<Memory> Fetch(Argument argument)
    {
        if (argument.Variable is { } variable && MemoryOf(variable) is var whole) return () => whole;
        var (register, copy) = (_values.RegisterOf(argument.Value!), new Memory(default(Interval)));
        return () =>
        {
            copy.Value = _values[register];
            return copy;
        };
    }
}
