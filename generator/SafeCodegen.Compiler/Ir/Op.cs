namespace SafeCodegen.Compiler.Ir;

internal enum OpKind
{
    Constant,

    /// <summary>A parameter, field, mutable local or named constant, by its C# text.</summary>
    Read,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>A method of the runtime's <c>StepMath</c>.</summary>
    Call,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    Select,

    /// <summary>The same value, as a vector where the routine has lanes.</summary>
    Widen,
}

/// <summary>What a value changes with, which decides whether it is a vector in a routine that has lanes.</summary>
[Flags]
internal enum Varies
{
    /// <summary>The C# compiler works it out.</summary>
    Never = 0,
    ByStep = 1,
    ByController = 2,
    ByRow = 4,
    Always = ByStep | ByController | ByRow,
}

/// <summary>One machine operation on doubles or truths, in the order in which it will run. Equal computations are equal objects.</summary>
internal sealed partial class Op : IEquatable<Op>
{
    // A 128-bit digest of the whole computation stands in for comparing it, which could take exponential time.
    private readonly (ulong Low, ulong High) _digest;

    private Op(OpKind kind, Op[] operands, string text = "", double value = 0, int version = 0, Varies varies = Varies.Never, bool isTruth = false)
    {
        (Kind, Operands, Text, Value, Version) = (kind, operands, text, value, version);
        Varies = operands.Aggregate(varies, (all, operand) => all | operand.Varies);
        IsTruth = isTruth || kind is >= OpKind.Less and <= OpKind.Not;
        Depth = operands.Length == 0 ? 0 : operands.Max(operand => operand.Depth) + 1;

        var digest = Mix(Mix(default, ((ulong)kind << 32) | (uint)version), (ulong)BitConverter.DoubleToInt64Bits(value));
        foreach (var letter in text) digest = Mix(digest, letter);
        var swap = kind is OpKind.Add or OpKind.Multiply && operands[0]._digest.Low > operands[1]._digest.Low;
        foreach (var operand in swap ? [operands[1], operands[0]] : operands) digest = Mix(Mix(digest, operand._digest.Low), operand._digest.High);
        _digest = digest;
    }

    public OpKind Kind { get; }

    public IReadOnlyList<Op> Operands { get; }

    public string Text { get; }

    public double Value { get; }

    /// <summary>For a read: how many assignments came before it.</summary>
    public int Version { get; }

    public Varies Varies { get; }

    public bool IsTruth { get; }

    public int Depth { get; }

    public static implicit operator Op(double value) => new(OpKind.Constant, [], value: value == 0 ? 0 : value);

    public static Op Read(string text, Varies varies, int version = 0) => new(OpKind.Read, [], text, version: version, varies: varies);

    public static Op Truth(string text, Varies varies) => new(OpKind.Read, [], text, varies: varies, isTruth: true);

    /// <summary>Every operation under the roots, once, operands first. Those that <paramref name="isGiven"/> accepts are not entered.</summary>
    public static List<Op> Closure(IEnumerable<Op> roots, Func<Op, bool>? isGiven = null)
    {
        var seen = new HashSet<Op>();
        var ordered = new List<Op>();
        foreach (var root in roots) Visit(root);
        return ordered;

        void Visit(Op op)
        {
            if (op.Operands.Count == 0 || op.Varies == Varies.Never || isGiven?.Invoke(op) == true || !seen.Add(op)) return;
            foreach (var operand in op.Operands) Visit(operand);
            ordered.Add(op);
        }
    }

    public bool Is(double value) => Kind == OpKind.Constant && Value == value;

    public Op With(IEnumerable<Op> operands) => new(Kind, [.. operands], Text);

    public Op Widen() => Varies == Varies.Always ? this : new(OpKind.Widen, [this], varies: Varies.Always);

    public bool Equals(Op? other) => other is not null && _digest == other._digest;

    public override bool Equals(object? obj) => Equals(obj as Op);

    public override int GetHashCode() => unchecked((int)_digest.Low);

    private static (ulong Low, ulong High) Mix((ulong Low, ulong High) digest, ulong word)
    {
        var low = Scramble(digest.Low ^ word);
        return (unchecked(low + digest.High), Scramble(unchecked(digest.High + low)));

        static ulong Scramble(ulong bits)
        {
            unchecked
            {
                bits = (bits + 0x9E3779B97F4A7C15) * 0xBF58476D1CE4E5B9;
                bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
                return bits ^ (bits >> 32);
            }
        }
    }
}
