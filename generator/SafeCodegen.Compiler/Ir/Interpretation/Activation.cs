using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Where to go after a statement.</summary>
internal enum Flow
{
    Next,
    Break,
    Continue,
    Return,
}

/// <summary>A routine that an <see cref="Interpreter"/> can run. Nothing is recursive, so each has just one.</summary>
internal sealed class Activation(Interpreter interpreter, Callee callee)
{
    private readonly bool[] _isByValue = [.. callee.Parameters.Select(parameter => parameter.Passing == Passing.Value)];
    private int _openDoubts;
    private bool _mayHaveJumped, _hasResult;

    public event Action<IReadOnlyList<Memory>>? Returned;

    public Memory[] Parameters { get; } = [.. callee.Parameters.Select(parameter => Memory.For(parameter.Type))];

    public Memory Result { get; } = Memory.For(callee.Result);

    public Func<Flow> Body { get; set; } = () => Flow.Next;

    public void Run(Memory[] arguments)
    {
        for (var i = 0; i < Parameters.Length; i++)
        {
            if (_isByValue[i]) Parameters[i].Value = arguments[i].Value;
            else Parameters[i].ReferTo(arguments[i]);
        }

        var wasInDoubt = interpreter.IsInDoubt;
        (_mayHaveJumped, _hasResult) = (false, false);
        Body();
        interpreter.IsInDoubt = wasInDoubt;
        Returned?.Invoke(Parameters);
    }

    public void Assign(ref Interval target, Interval value) =>
        target = interpreter.IsInDoubt ? Interval.Hull(target, value) : value;

    public Flow Branch(Interval condition, Func<Flow> body, Func<Flow> otherwise)
    {
        if (condition.Low == condition.High) return condition.Low != 0 ? body() : otherwise();
        var wasInDoubt = interpreter.IsInDoubt;
        (interpreter.IsInDoubt, _openDoubts) = (true, _openDoubts + 1);
        body();
        otherwise();
        (interpreter.IsInDoubt, _openDoubts) = (wasInDoubt || _mayHaveJumped, _openDoubts - 1);
        return Flow.Next;
    }

    /// <summary>A jump that is in doubt is not taken, and leaves all the rest of the routine in doubt.</summary>
    public Flow Jump(Flow flow)
    {
        _mayHaveJumped |= _openDoubts > 0;
        return _mayHaveJumped ? Flow.Next : flow;
    }

    public Flow Return(Memory value)
    {
        for (var i = 0; i < value.Length; i++) Result[i] = _hasResult ? Interval.Hull(Result[i], value[i]) : value[i];
        _hasResult = true;
        return Jump(Flow.Return);
    }
}
