using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>An operation of a routine, on numbers or on intervals, as a <see cref="Real"/>.</summary>
internal sealed class OpValue(Op value, Routine code) : Varying
{
    private Op Value => value;

    public static Op Of(Real real) => real.Varying is OpValue operation ? operation.Value : real.Constant;

    public override Varying Number(double constant) => With(constant);

    public override Varying Negated() => With(-value);

    public override Varying Plus(Varying other) => With(value + Of(other));

    public override Varying Minus(Varying other) => With(value - Of(other));

    public override Varying Times(Varying other) => With(value * Of(other));

    public override Varying Sine() => Wave(Intrinsic.Sin, Intrinsic.Cos);

    public override Varying Cosine() => Wave(Intrinsic.Cos, Intrinsic.Sin);

    public override void Name(string words) => code.Name(string.Concat(words.Select(AsWord)), value);

    // A URDF's names may hold any character.
    private static char AsWord(char letter) => char.IsLetterOrDigit(letter) ? letter : ' ';

    private OpValue With(Op result) => new(result, code);

    private OpValue Wave(Intrinsic wanted, Intrinsic other)
    {
        if (value.Type == Scalar.Number) return With(Op.Call(wanted, value));
        var middle = value.Middle();
        return With(Op.Call(Intrinsic.Wave, value, Op.Call(wanted, middle), Op.Call(other, middle)));
    }
}
