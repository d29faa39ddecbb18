namespace SafeCodegen.Simulation;

/// <summary>The least value that each of several margins has had. NaN counts as −∞.</summary>
internal sealed class LeastValues(IReadOnlyList<string> names)
{
    private static readonly Approach None = new(null, double.PositiveInfinity, 0);

    private readonly Approach[] _least = [.. names.Select(name => None with { Name = name })];

    public IReadOnlyList<Approach> All => _least;

    /// <summary>The earliest negative value.</summary>
    public Approach? FirstNegative { get; private set; }

    public ref readonly Approach this[int margin] => ref _least[margin];

    public static Approach Least(IEnumerable<Approach> approaches) =>
        approaches.DefaultIfEmpty(None).MinBy(approach => approach.Margin);

    /// <returns>Whether it is the least so far.</returns>
    public bool Note(int margin, double value, double time)
    {
        if (double.IsNaN(value)) value = double.NegativeInfinity;
        if (value < 0 && !(FirstNegative?.Time <= time)) FirstNegative = new(names[margin], value, time);
        if (!(value < _least[margin].Margin)) return false;
        _least[margin] = new(names[margin], value, time);
        return true;
    }
}
