using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Adds up softmin weights and weighted slopes, around the least term. A term far above it costs one comparison.</summary>
internal sealed class Weighing
{
    /// <summary>Two routines may round one term differently, by up to about this many units in the last place of 1 or of the term.</summary>
    private const double Roundings = 1024;

    private readonly Routine _code;
    private readonly Op _least;

    /// <summary>Whether μ is infinite, so that only the least terms count, and all of them alike.</summary>
    private readonly bool _isSharp;

    /// <summary>Whether the sums are still 0. A compiler may not drop an addition to 0, because of −0.</summary>
    private bool _isEmpty = true;

    /// <param name="slopes">Where each slope is added up, from 0. Null where none of the terms has it.</param>
    public Weighing(Routine code, MracFrame frame, Op least, IReadOnlyList<Cell?> slopes)
    {
        (_code, _least, Slopes) = (code, least, slopes);
        _isSharp = frame.Design.Combine == Combination.Separate;
        var spread = _isSharp ? Roundings * (Op)Limit.Epsilon * (1 + Op.Abs(least)) : (Op)Limit.NegligibleExponent / Sharpness;
        Cutoff = code.Let("cutoff", least + spread);
        Sum = code.Declare("sum", 0);
    }

    public Op Cutoff { get; }

    public Cell Sum { get; }

    public IReadOnlyList<Cell?> Slopes { get; }

    public static Cell?[] DeclareSlopes(Routine code, Ports ports, IReadOnlyList<BarrierTerm> terms) =>
        [.. ports.State.Locals("slope").Append("slope in time")
            .Select((name, i) => terms.All(term => term.Slopes[i].Is(0)) ? null : code.Declare(name, 0))];

    public void Add(BarrierTerm term, Op value)
    {
        var (name, isFirst) = (term.Chain.Name, _isEmpty && term.Table is null);
        _isEmpty = false;
        using var counts = _code.When(value <= Cutoff, name + " counts");
        var weight =
            _isSharp ? 1 : _code.Let(name + " weight", Op.Call(Intrinsic.Weight, Sharpness * (_least - value)));
        Sum.Value = (isFirst ? 0 : Sum.Value) + weight;
        _code.Fit([.. term.Slopes, term.Scale]);
        var share = _code.Let(name + " share", weight * term.Scale);
        for (var i = 0; i < Slopes.Count; i++)
        {
            if (Slopes[i] is { } total && !term.Slopes[i].Is(0))
                total.Value = (isFirst ? 0 : total.Value) + (share * term.Slopes[i]);
        }
    }

    /// <summary>For terms whose slopes another routine has added.</summary>
    public void AddWeights(Op weights)
    {
        Sum.Value += weights;
        _isEmpty = false;
    }

    /// <summary>Turns the least term into the softmin, and these sums of slopes into their means.</summary>
    public void Blend(Cell softmin, IEnumerable<int> slopes)
    {
        _code.Remark("Where one term counts alone, it is the result.");
        using var blended = _code.When(Sum.Value > 1, "blended");
        var inverse = _code.Let("inverseSum", 1 / Sum.Value);
        foreach (var i in slopes) Slopes[i]!.Value *= inverse;
        if (!_isSharp) softmin.Value -= Op.Call(Intrinsic.LogOfSum, Sum.Value) / Sharpness;
    }
}
