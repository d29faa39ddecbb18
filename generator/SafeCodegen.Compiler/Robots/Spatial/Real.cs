namespace SafeCodegen.Compiler.Robots;

/// <summary>
/// The scalar that kinematics and dynamics are written in: a number that the build knows, or a <see cref="Varying"/>
/// one. Zeros and ones fold away, so a general formula comes out specialised to one arm.
/// </summary>
internal readonly record struct Real(double Constant, Varying? Varying = null)
{
    public static implicit operator Real(double constant) => new(constant);

    public static implicit operator Real(Varying varying) => new(0, varying);

    public static Real operator -(Real a) => a.Varying is null ? -a.Constant : (Real)a.Varying.Negated();

    public static Real operator +(Real a, Real b) =>
        (a.Varying ?? b.Varying) is not { } kind ? a.Constant + b.Constant
        : a.Is(0) ? b
        : b.Is(0) ? a
        : a.As(kind).Plus(b.As(kind));

    public static Real operator -(Real a, Real b) =>
        (a.Varying ?? b.Varying) is not { } kind ? a.Constant - b.Constant
        : a.Is(0) ? -b
        : b.Is(0) ? a
        : a.As(kind).Minus(b.As(kind));

    public static Real operator *(Real a, Real b) =>
        (a.Varying ?? b.Varying) is not { } kind ? a.Constant * b.Constant
        : b.Varying is null ? b * a
        : a.Is(0) ? a
        : a.Is(1) ? b
        : a.Is(-1) ? -b
        : a.As(kind).Times(b.Varying);

    /// <summary>A constant's is the platform's, which only a search may use.</summary>
    public Real Sine() => Varying is null ? Math.Sin(Constant) : (Real)Varying.Sine();

    public Real Cosine() => Varying is null ? Math.Cos(Constant) : (Real)Varying.Cosine();

    public Real Named(string owner, string part)
    {
        Varying?.Name($"{owner} {part}");
        return this;
    }

    /// <summary>A constant that is this near to a whole number is that number, so that it can fold away.</summary>
    public Real Snapped(double within) =>
        Varying is null && Math.Abs(Constant - Math.Round(Constant)) <= within ? Math.Round(Constant) : this;

    private bool Is(double value) => Varying is null && Constant == value;

    private Varying As(Varying kind) => Varying ?? kind.Number(Constant);
}

/// <summary>A value of another kind of arithmetic: an expression, or an operation on numbers or intervals.</summary>
internal abstract class Varying
{
    /// <summary>A constant of the same kind.</summary>
    public abstract Varying Number(double value);

    public abstract Varying Negated();

    public abstract Varying Plus(Varying other);

    public abstract Varying Minus(Varying other);

    public abstract Varying Times(Varying other);

    public abstract Varying Sine();

    public abstract Varying Cosine();

    /// <summary>Says what emitted code should call it.</summary>
    public virtual void Name(string words)
    {
    }
}
