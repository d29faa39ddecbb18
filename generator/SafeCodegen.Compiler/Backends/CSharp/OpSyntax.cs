using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The C# for one operation, on scalars or on vectors. Reads are left to the caller.</summary>
internal static class OpSyntax
{
    /// <summary>An operand of a vector operation.</summary>
    public static Phrase Widened(Op op, Phrase phrase) => op.InLanes ? phrase : new(op.Type switch
    {
        Scalar.Truth => $"Runtime::StepMath.Mask({phrase.Text})",
        Scalar.Status => $"new Numerics::Vector<long>((long){phrase.AtLeast(Binding.Unary)})",
        _ => $"new {CSharpNames.TypeOf(op.Type, inLanes: true)}({phrase.Text})",
    });

    /// <summary>A value that needs no locals.</summary>
    public static Phrase Spell(Op op, Func<Op, Phrase[], Phrase> read) =>
        (op.Place.Variable is null ? Spell : read)(op, [.. op.Operands.Select(operand => Spell(operand, read))]);

    public static Phrase Spell(Op op, Phrase[] operands) => op.Kind switch
    {
        OpKind.Constant => Phrase.Constant(op, flag => "Runtime::StepStatus." + flag, CSharpText.Literal),
        OpKind.Named => new(op.Name),
        OpKind.Limit => new(Spell(op.Limit)),
        OpKind.Low or OpKind.High => new($"{operands[0].AtLeast(Binding.Primary)}.{op.Kind}"),
        OpKind.Across => Phrase.Call("Runtime::StepMath." + op.Intrinsic, operands),
        _ when op.InLanes => HasIntervals(op) ? IntervalsInLanes(op, operands) : InLanes(op, operands),
        OpKind.Call when HasIntervals(op) => Phrase.Call("Runtime::Interval." + op.Intrinsic, operands),
        OpKind.Call => Phrase.Call("Runtime::StepMath." + op.Intrinsic, operands),
        OpKind.Pair => Phrase.Call("new Runtime::Interval", operands),
        OpKind.ToNumber => new("(double)" + operands[0].AtLeast(Binding.Primary), Binding.Unary),
        _ => Operators.Spell(op, operands),
    };

    private static string Spell(Limit limit) => limit switch
    {
        Limit.Infinity => "double.PositiveInfinity",
        Limit.NotANumber => "double.NaN",
        Limit.Smallest => "2.2250738585072014e-308",
        Limit.MostCancellation => "1000000.0",
        _ => "Runtime::StepMath." + limit,
    };

    private static bool HasIntervals(Op op) => op.Operands.Append(op).Any(value => value.Type == Scalar.Interval);

    private static Phrase IntervalsInLanes(Op op, Phrase[] operands)
    {
        Phrase[] wide = [.. operands.Select((phrase, i) => Widened(op.Operands[i], phrase))];
        return op.Kind switch
        {
            OpKind.Widen => wide[0],
            OpKind.Pair => Phrase.Call("new Runtime::IntervalLanes", wide),
            OpKind.Call => Phrase.Call("Runtime::IntervalLanes." + op.Intrinsic, wide),
            OpKind.Select => Phrase.Call("Runtime::IntervalLanes.Select", wide),

            // A plain number stays one, so that its sign is tested once, and for a literal at build time.
            _ => Operators.Spell(op, [.. wide.Select((phrase, i) => op.Operands[i].Type == Scalar.Number ? operands[i] : phrase)]),
        };
    }

    private static Phrase InLanes(Op op, Phrase[] operands)
    {
        // Vectors have an operator for this one mixture.
        if (op is { Kind: OpKind.Multiply, Type: Scalar.Number }) return Operators.Spell(op, operands);
        if (op is { Kind: OpKind.And, Operands: [{ Type: Scalar.Truth, InLanes: true }, { Type: Scalar.Status, InLanes: false }] })
            return Phrase.Call("Runtime::StepMath.Flag", operands);

        Phrase[] wide = [.. operands.Select((phrase, i) => Widened(op.Operands[i], phrase))];
        return op.Kind switch
        {
            OpKind.Widen => wide[0],
            OpKind.Not => new("~" + wide[0].AtLeast(Binding.Primary), Binding.Unary),
            OpKind.And => Phrase.Infix(wide[0], "&", wide[1], Binding.BitAnd),
            OpKind.Or => Phrase.Infix(wide[0], "|", wide[1], Binding.BitOr),
            OpKind.Lacks => new($"Numerics::Vector.Equals({Phrase.Infix(wide[0], "&", wide[1], Binding.BitAnd).Text}, Numerics::Vector<long>.Zero)"),
            OpKind.Select when !op.Operands[0].InLanes => Operators.Spell(op, [operands[0], wide[1], wide[2]]),
            OpKind.Select when op.Type != Scalar.Number => Phrase.Call("Numerics::Vector.ConditionalSelect", wide),
            OpKind.Call => Phrase.Call("Runtime::StepMath." + op.Intrinsic, wide),
            OpKind.Equal when op.Operands[0].Type != Scalar.Number => Phrase.Call("Numerics::Vector.Equals", wide),
            OpKind.Less when op.Operands[0].Type != Scalar.Number => Phrase.Call("Numerics::Vector.LessThan", wide),
            OpKind.LessOrEqual when op.Operands[0].Type != Scalar.Number => Phrase.Call("Numerics::Vector.LessThanOrEqual", wide),
            OpKind.Select or OpKind.Less or OpKind.LessOrEqual or OpKind.Equal => Phrase.Call("Runtime::StepMath." + op.Kind, wide),
            _ => Operators.Spell(op, wide),
        };
    }
}
