using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>What a call does that an <see cref="Interpreter"/> does not follow, such as one of the library.</summary>
internal delegate void CallAction(IReadOnlyList<Memory> arguments, Memory result);

/// <summary>
/// Runs the routines of one controller at build time, before any pass has put them in lanes. It starts as a new
/// controller does, with parameters and tables as written.
/// </summary>
/// <remarks>
/// An arithmetic may leave a condition in doubt. Both branches are then run, and what they assign is joined with what
/// was there, so that every variable covers every path.
/// </remarks>
internal sealed class Interpreter(Arithmetic arithmetic, Ports ports, IEnumerable<NamedConstant> constants)
{
    private readonly Dictionary<string, double> _constants =
        constants.ToDictionary(constant => constant.Name, constant => constant.Value);

    private readonly Dictionary<Variable, Memory> _shared = [];
    private readonly Dictionary<Procedure, Activation> _activations = [];

    public Arithmetic Arithmetic => arithmetic;

    /// <summary>Needed only by routines that call the library.</summary>
    public Func<LibraryMethod, CallAction>? Library { get; init; }

    /// <summary>How many operations it has run.</summary>
    public long Operations { get; set; }

    /// <summary>Whether the statement at hand may be one that a run does not reach.</summary>
    public bool IsInDoubt { get; set; }

    /// <summary>A variable that is no local and no parameter of a routine.</summary>
    public Memory this[Variable variable] =>
        _shared.TryGetValue(variable, out var known) ? known : _shared[variable] = Allocate(variable);

    /// <summary>Gives the result, until the next call. Arguments that the routine sets are changed in place.</summary>
    public Memory Run(Procedure procedure, params Memory[] arguments)
    {
        var activation = ActivationOf(procedure);
        activation.Run(arguments);
        return activation.Result;
    }

    /// <summary>Shows the arguments of every call of a routine, once it has returned.</summary>
    public void Watch(Procedure procedure, Action<IReadOnlyList<Memory>> watcher) =>
        ActivationOf(procedure).Returned += watcher;

    /// <summary>Has an action take the place of a routine. Call it before any of its callers is run.</summary>
    public void Replace(Procedure procedure, CallAction action) => _activations[procedure] = Outside(procedure, action);

    public Activation ActivationOf(Callee callee) => callee switch
    {
        Procedure procedure => _activations.TryGetValue(procedure, out var known)
            ? known
            : _activations[procedure] = new Translation(this, procedure).Finish(),
        LibraryMethod method when Library is not null => Outside(method, Library(method)),
        _ => throw new InvalidOperationException($"The interpreter was given no {callee.Name}."),
    };

    /// <summary>A value that reads no variable.</summary>
    public Interval ValueOf(Op op)
    {
        return op.Kind == OpKind.Named
            ? arithmetic.Stored(_constants[op.Name])
            : arithmetic.Apply(op, Operand(0), Operand(1), Operand(2));

        Interval Operand(int index) => index < op.Operands.Count ? ValueOf(op.Operands[index]) : default;
    }

    private Activation Outside(Callee callee, CallAction action)
    {
        var activation = new Activation(this, callee);
        activation.Body = () =>
        {
            if (IsInDoubt) throw new InvalidOperationException($"It is in doubt whether {callee.Name} is called.");
            action(activation.Parameters, activation.Result);
            return Flow.Next;
        };
        return activation;
    }

    private Memory Allocate(Variable variable)
    {
        var initial = variable switch
        {
            _ when variable == ports.ParameterValues =>
                ports.DeclaredParameters.Select(parameter => arithmetic.Stored(parameter.Value)),
            { Table: { } table } when variable == table.Floors =>
                table.Rows.Select(_ => (Interval)double.NegativeInfinity),
            { Table: { } table, Type.IsArray: true } =>
                table.Rows.Select(row => arithmetic.Stored(row[variable.Serial])),
            _ => variable.Initial.Select(ValueOf),
        };
        var memory = Memory.For(variable.Type);
        memory.CopyFrom(initial.ToArray());
        return memory;
    }
}
