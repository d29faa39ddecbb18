namespace SafeCodegen.Compiler.Ir;

/// <summary>One machine operation, in the order in which it will run. Equal computations are equal objects.</summary>
internal sealed partial class Op : IEquatable<Op>
{
    // A 128-bit digest of the whole computation stands in for comparing it, which could take exponential time.
    private readonly Digest _digest;

    private Op(
        OpKind kind,
        Scalar type,
        Op[] operands,
        string name = "",
        double value = 0,
        Place place = default,
        int version = 0,
        Intrinsic intrinsic = Intrinsic.None)
    {
        (Kind, Type, Operands, Name, Value, Place, Version) = (kind, type, operands, name, value, place, version);
        Intrinsic = intrinsic;
        IsFixed = kind is not (OpKind.Read or OpKind.Element or OpKind.Call or OpKind.Pair or OpKind.Widen);
        InLanes = kind == OpKind.Widen || place.Variable?.InLanes == true;
        foreach (var operand in operands)
        {
            IsFixed &= operand.IsFixed;
            InLanes |= operand.InLanes && kind != OpKind.Across;
            Depth = Math.Max(Depth, operand.Depth + 1);
        }

        // Fetching an element by a plain index is no more work than fetching a field.
        if (kind == OpKind.Element && Depth == 1) Depth = 0;
        _digest = ComputeDigest(operands);
    }

    public OpKind Kind { get; }

    public Scalar Type { get; }

    public IReadOnlyList<Op> Operands { get; }

    /// <summary>Of a named constant.</summary>
    public string Name { get; }

    public Intrinsic Intrinsic { get; }

    public double Value { get; }

    /// <summary>What a read or an element comes from.</summary>
    public Place Place { get; }

    /// <summary>For a read or an element: the <see cref="Statement.Time"/> of the last change that it sees.</summary>
    public int Version { get; }

    /// <summary>Whether the target's compiler works it out.</summary>
    public bool IsFixed { get; }

    /// <summary>Whether it is a vector, which it can be only after <see cref="Lanes"/>.</summary>
    public bool InLanes { get; }

    public int Depth { get; }

    public bool IsLeaf => Depth == 0;

    /// <summary>Which limit it is.</summary>
    public Limit Limit => (Limit)(int)Value;

    public static implicit operator Op(double value) => new(OpKind.Constant, Scalar.Number, [], value: value == 0 ? 0 : value);

    public static implicit operator Op(Limit limit) => new(OpKind.Limit, Scalar.Number, [], value: (int)limit);

    /// <summary>A constant that the program declares.</summary>
    public static Op Named(string name) => new(OpKind.Named, Scalar.Number, [], name);

    public static Op Read(Place place, int version = 0) =>
        new(OpKind.Read, place.Variable.Type.Scalar, [], place: place, version: version);

    public static Op Element(Variable array, Op index, int version = 0) =>
        new(OpKind.Element, array.Type.Scalar, [index.As(Scalar.Index)], place: new(array), version: version);

    /// <summary>Every operation under the roots, once, operands first. Those that are given are not entered.</summary>
    public static List<Op> Closure(IEnumerable<Op> roots, Func<Op, bool>? isGiven = null)
    {
        var seen = new HashSet<Op>();
        var ordered = new List<Op>();
        foreach (var root in roots) Visit(root);
        return ordered;

        void Visit(Op op)
        {
            if (op.IsLeaf || op.IsFixed || isGiven?.Invoke(op) == true || !seen.Add(op)) return;
            foreach (var operand in op.Operands) Visit(operand);
            ordered.Add(op);
        }
    }

    /// <summary>The reads and elements that the roots depend on.</summary>
    public static IEnumerable<Op> ReadsOf(IReadOnlyCollection<Op> roots) =>
        Closure(roots).SelectMany(op => op.Operands).Concat(roots)
            .SelectMany(op => op.Kind == OpKind.Element ? [op, op.Operands[0]] : new[] { op })
            .Where(op => op.Kind is OpKind.Read or OpKind.Element)
            .Distinct();

    public bool Is(double value) => Kind == OpKind.Constant && Value == value;

    /// <summary>The same operation on other operands, with nothing folded.</summary>
    public Op With(IEnumerable<Op> operands) => new(Kind, Type, [.. operands], Name, Value, Place, Version, Intrinsic);

    public Op Widen() => InLanes ? this : new(OpKind.Widen, Type, [this]);

    public Op Across(Intrinsic function, Scalar type) => new(OpKind.Across, type, [this], intrinsic: function);

    public bool Equals(Op? other) => other is not null && _digest == other._digest;

    public override bool Equals(object? obj) => Equals(obj as Op);

    public override int GetHashCode() => unchecked((int)_digest.Low);

    private Digest ComputeDigest(Op[] operands)
    {
        var digest = default(Digest).Mix(((long)Kind << 40) | ((long)Type << 32) | (uint)Version);
        if (operands.Length == 0) digest = digest.Mix(BitConverter.DoubleToInt64Bits(Value));
        digest = digest.Mix(Name).Mix((long)Intrinsic);
        if (Place.Variable is { } variable)
        {
            digest = digest.Mix(variable.Name).Mix((long)variable.Storage).Mix(variable.Serial).Mix(Place.Field);
            digest = digest.Mix(variable.Table?.Name ?? "");
        }

        if (Kind is OpKind.Add or OpKind.Multiply && operands[0]._digest.Low > operands[1]._digest.Low)
            return digest.Mix(operands[1]._digest).Mix(operands[0]._digest);
        foreach (var operand in operands) digest = digest.Mix(operand._digest);
        return digest;
    }
}
