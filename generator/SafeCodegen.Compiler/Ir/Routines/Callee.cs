namespace SafeCodegen.Compiler.Ir;

/// <summary>What an <see cref="Invocation"/> calls.</summary>
internal abstract class Callee(string name, IReadOnlyList<Variable> parameters, DataType? result)
{
    public string Name => name;

    public IReadOnlyList<Variable> Parameters => parameters;

    public DataType? Result => result;

    /// <summary>The state and scratch that a call may change, beside its arguments.</summary>
    public virtual IReadOnlyCollection<Variable> Changes => [];
}

/// <summary>A value; or a whole variable, for a struct, an array, or a parameter that is not passed by value.</summary>
internal sealed record Argument(Op? Value, Variable? Variable)
{
    public static implicit operator Argument(Op value) => new(value, null);

    public static implicit operator Argument(double value) => new(value, null);

    public static implicit operator Argument(Variable variable) => new(null, variable);

    public static implicit operator Argument(Cell cell) => new(null, cell.Place.Variable);
}
