using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// The values of one routine, as lists of instructions. As in printed code, a value is computed where it is first
/// needed, and kept to the end of that block.
/// </summary>
internal sealed class Calculation(Interpreter interpreter, Usage usage, Func<Variable, Memory> memoryOf)
{
    /// <summary>The register of an operand that is not there.</summary>
    private const int Absent = 0;

    private readonly Dictionary<Op, int> _inScope = [];
    private readonly Stack<List<Op>> _scopes = [];
    private readonly HashSet<int> _constants = [Absent];
    private readonly List<Instruction> _pending = [];
    private Interval[] _registers = new Interval[16];
    private int _count = Absent + 1;

    public Interval this[int register] => _registers[register];

    public Closer Scope()
    {
        _scopes.Push([]);
        return new(() => _scopes.Pop().ForEach(op => _inScope.Remove(op)));
    }

    /// <summary>The register that holds a value, once the next <see cref="Flush"/> has been run.</summary>
    public int RegisterOf(Op op)
    {
        if (_inScope.TryGetValue(op, out var known)) return known;
        var computed = usage.AsComputed(op);
        int[] operands = [.. computed.Operands.Select(RegisterOf), Absent, Absent, Absent];
        if (_count == _registers.Length) Array.Resize(ref _registers, 2 * _count);
        var source = op.Place.Variable is { } variable ? memoryOf(variable) : null;
        var instruction = new Instruction(computed, source, _count++, operands[0], operands[1], operands[2]);
        if (source is null && operands.All(_constants.Contains))
        {
            _registers[instruction.Target] = op.IsLeaf ? interpreter.ValueOf(op) : ResultOf(instruction);
            _constants.Add(instruction.Target);
        }
        else
        {
            _pending.Add(instruction);
            _scopes.Peek().Add(op);
        }

        return _inScope[op] = instruction.Target;
    }

    /// <summary>Takes the instructions since the last time, as a statement. Null where there are none.</summary>
    public Func<Flow>? Flush()
    {
        if (_pending.Count == 0) return null;
        Instruction[] instructions = [.. _pending];
        _pending.Clear();
        return () =>
        {
            foreach (var instruction in instructions) _registers[instruction.Target] = ResultOf(instruction);
            interpreter.Operations += instructions.Length;
            return Flow.Next;
        };
    }

    private Interval ResultOf(Instruction instruction)
    {
        var (op, a) = (instruction.Op, _registers[instruction.A]);
        if (instruction.Source is not { } source)
            return interpreter.Arithmetic.Apply(op, a, _registers[instruction.B], _registers[instruction.C]);
        if (op.Kind == OpKind.Read) return source[Math.Max(op.Place.Field, 0)];

        // Printed code skips the operand of a choice that it does not take, and that may be outside its array.
        return a.Low == a.High && a.Low >= 0 && a.Low < source.Length ? source[(int)a.Low] : Arithmetic.Unknown;
    }

    private sealed record Instruction(Op Op, Memory? Source, int Target, int A, int B, int C);
}
