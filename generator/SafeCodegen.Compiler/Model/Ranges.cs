using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Model;

public readonly record struct ValueRange(double Low, double High)
{
    public double Width => High - Low;

    public double Middle => (Low / 2) + (High / 2);

    /// <summary>Only an input's limits can lack an end.</summary>
    public bool IsBounded => !double.IsInfinity(Low) && !double.IsInfinity(High);

    public bool Contains(double value) => Low <= value && value <= High;

    public string Describe() => $"[{Describe(Low)}, {Describe(High)}]";

    internal Interval ToInterval() => new(Low, High);

    private static string Describe(double end) =>
        !double.IsInfinity(end) ? NumberText.Rounded(end) : end > 0 ? "inf" : "-inf";
}

/// <summary>A range between two exact constants.</summary>
public sealed record ExactRange(Expr Low, Expr High)
{
    public ValueRange Values => new(Low.Value, High.Value);

    public Expr Middle => Rational.Half * (Low + High);
}
