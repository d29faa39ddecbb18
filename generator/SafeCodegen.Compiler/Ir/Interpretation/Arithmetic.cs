using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>What an interpreter's operations compute. A truth is 0 or 1, and a status its flags.</summary>
internal abstract class Arithmetic
{
    /// <summary>A value of which nothing is known. It may be NaN.</summary>
    public static Interval Unknown => new(double.NaN, double.NaN);

    /// <summary>A number as a controller holds it.</summary>
    public abstract Interval Stored(double number);

    /// <summary>Any operation but a read or a named constant. Operands that it does not take are ignored.</summary>
    public abstract Interval Apply(Op op, Interval a, Interval b, Interval c);
}
