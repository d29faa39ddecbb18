namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>A stretch of an axis.</summary>
internal readonly record struct Extent(double Low, double High)
{
    // An axis narrower than this share of its values would show only rounding.
    private const double Finest = 1e-5;

    public double Width => High - Low;

    public static Extent Of(IEnumerable<double> values) =>
        values.ToList() is { Count: > 0 } all ? new(all.Min(), all.Max()) : new(0, 0);

    public Extent With(Extent other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>Adds this share of the width at each end. The result is never a point.</summary>
    public Extent Widened(double share)
    {
        var border = Math.Max(share * Width, Finest * Math.Max(Math.Abs(Low), Math.Abs(High)));
        return border > 0 ? new(Low - border, High + border) : new(-1, 1);
    }

    /// <summary>The same on a logarithmic axis.</summary>
    public Extent WidenedByRatio(double share)
    {
        var logarithms = new Extent(Math.Log(Low), Math.Log(High)).Widened(share);
        return new(Math.Exp(logarithms.Low), Math.Exp(logarithms.High));
    }
}
