using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The C for one operation, as it is for doubles. Reads are left to the caller.</summary>
internal sealed class CSyntax(CSymbols symbols, IReadOnlyList<NamedConstant> constants)
{
    // The functions of StepMath whose names differ in C.
    private static readonly Dictionary<Intrinsic, string> Renamed = new()
    {
        [Intrinsic.Abs] = "fabs",
        [Intrinsic.Min] = "minimum",
        [Intrinsic.Max] = "maximum",
        [Intrinsic.Sign] = "sign_of",
        [Intrinsic.Weight] = "softmin_weight",
        [Intrinsic.LogOfSum] = "log",
    };

    /// <summary>A value that the C compiler works out.</summary>
    public string SpellFixed(Op op) => SpellAll(op).Text;

    /// <summary>An element of a constant array, where no function may be called.</summary>
    public string Initializer(Op op) => op switch
    {
        { Kind: OpKind.Pair } => $"{{{End(op.Operands[0], -1)}, {End(op.Operands[1], 1)}}}",
        { Intrinsic: Intrinsic.Near or Intrinsic.Between } =>
            $"{{{Widened(op.Operands[0], -1)}, {Widened(op.Operands[op.Operands.Count - 1], 1)}}}",
        { IsFixed: true } => SpellFixed(op),
        _ => throw new InvalidOperationException($"A constant array holds a value of the kind {op.Kind}."),
    };

    public Phrase Spell(Op op, Phrase[] operands) => op.Kind switch
    {
        OpKind.Constant => Phrase.Constant(op, symbols.PublicConstant, symbols.Literals.Of),
        OpKind.Named => new(symbols.OfConstant(op.Name)),
        OpKind.Limit => new(op.Limit == Limit.Infinity ? "HUGE_VAL" : Known(CNames.Upper(op.Limit.ToString()))),
        OpKind.ToNumber => new("(real)" + operands[0].AtLeast(Binding.Primary), Binding.Unary),
        OpKind.Low or OpKind.High =>
            new(operands[0].AtLeast(Binding.Primary) + (op.Kind == OpKind.Low ? ".low" : ".high")),
        OpKind.Pair => Phrase.Call(
            "interval_of", [PairEnd(op.Operands[0], operands[0], -1), PairEnd(op.Operands[1], operands[1], 1)]),
        not OpKind.Select when op.Operands.Append(op).Any(IsInterval) => OnIntervals(op, operands),
        OpKind.Call => Phrase.Call(Function(op.Intrinsic), operands),
        OpKind.Less when op.Operands[1] is { Kind: OpKind.Limit, Limit: Limit.Largest } =>
            Phrase.Call("is_under_largest", [operands[0]]),

        // Compilers ask for these parentheses.
        OpKind.Or => Operators.Spell(op, [.. operands.Select(Bracketed)]),
        _ => Operators.Spell(op, operands),
    };

    private static bool IsInterval(Op op) => op.Type == Scalar.Interval;

    private static Phrase Bracketed(Phrase phrase) =>
        phrase.Binding is Binding.And or Binding.BitAnd ? new($"({phrase.Text})") : phrase;

    private Phrase SpellAll(Op op) => Spell(op, [.. op.Operands.Select(SpellAll)]);

    private string End(Op end, int side) => PairEnd(end, SpellAll(end), side).Text;

    private Phrase PairEnd(Op end, Phrase phrase, int side) =>
        end.Kind == OpKind.Constant ? new(symbols.Literals.OfEnd(end.Value, side)) : phrase;

    /// <summary>What <c>interval_between</c> makes of one end.</summary>
    private string Widened(Op end, int side)
    {
        if (end.Kind != OpKind.Constant)
            throw new InvalidOperationException("A constant interval needs ends that are literals.");
        symbols.Literals.RequireAllDigits(end.Value);
        return $"{SpellFixed(end)} {(side < 0 ? "-" : "+")} INTERVAL_ROUNDING * {symbols.Literals.Of(Math.Abs(end.Value))}";
    }

    /// <summary>The same operations, in the same order, as the operators of the runtime's <c>Interval</c>.</summary>
    private Phrase OnIntervals(Op op, Phrase[] operands)
    {
        foreach (var literal in op.Operands.Where(operand => operand.Kind == OpKind.Constant))
            symbols.Literals.RequireAllDigits(literal.Value);
        foreach (var constant in constants.Where(constant => op.Operands.Contains(Op.Named(constant.Name))))
            symbols.Literals.RequireAllDigits(constant.Value);

        var (firstIsNumber, lastIsNumber) =
            (!IsInterval(op.Operands[0]), !IsInterval(op.Operands[op.Operands.Count - 1]));
        return op.Kind switch
        {
            OpKind.Call => Call(CNames.Snake(op.Intrinsic.ToString()), operands),
            OpKind.Negate => Call("negate", operands),
            OpKind.Add => Call("add", Enclosed(0), Enclosed(1)),
            OpKind.Subtract => Call("subtract", Enclosed(0), Enclosed(1)),
            OpKind.Multiply when firstIsNumber => Call("scale", operands),
            OpKind.Multiply when lastIsNumber => Call("scale", operands[1], operands[0]),
            OpKind.Multiply => Call("multiply", operands),
            OpKind.Divide when firstIsNumber => Call("scale", operands[0], Call("reciprocal", operands[1])),
            OpKind.Divide => Call(lastIsNumber ? "divide_by" : "divide", operands),
            _ => throw new InvalidOperationException($"{op.Kind} does not apply to intervals."),
        };

        Phrase Enclosed(int index) => IsInterval(op.Operands[index]) ? operands[index] : Call("near", operands[index]);

        Phrase Call(string function, params Phrase[] arguments) =>
            Phrase.Call(Known("interval_" + function), arguments);
    }

    private string Function(Intrinsic method) =>
        Known(Renamed.TryGetValue(method, out var renamed) ? renamed : CNames.Snake(method.ToString()));

    private string Known(string name) => CNames.IsLibmFunction(name) || symbols.Runtime.Has(name)
        ? name
        : throw new InvalidOperationException($"The runtime's C form has no {name}.");
}
