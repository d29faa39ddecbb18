using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Adds up softmin weights and weighted slopes, around the least member. Members that are too far above it cost one comparison.</summary>
internal sealed class Weighing
{
    private readonly Routine _code;
    private readonly Op _least;

    /// <param name="slopes">Where each slope is added up. Null where none of the members has it.</param>
    public Weighing(Routine code, Op least, IReadOnlyList<Cell?> slopes)
    {
        (_code, _least, Slopes) = (code, least, slopes);
        Cutoff = code.Let("cutoff", least + ((Op)Limit.NegligibleExponent / Sharpness));
        Sum = code.Declare("sum", 0);
    }

    public Op Cutoff { get; }

    public Cell Sum { get; }

    public IReadOnlyList<Cell?> Slopes { get; }

    public static Cell?[] DeclareSlopes(Routine code, ControllerModel model, IReadOnlyList<Member> members) =>
        [.. model.State.Locals("slope").Append("time slope").Select((name, i) => members.All(member => member.Slopes[i].Is(0)) ? null : code.Declare(name, 0))];

    /// <summary>The least of h₁ to h_{r−1}; only its sign matters. It is NaN where a member is not finite, which the quick minimum would hide.</summary>
    public static Op LeastLink(IEnumerable<Op> earlierLinks, IEnumerable<Op> undefinable) =>
        Least([.. earlierLinks.DefaultIfEmpty(1)]) + (Op.Sum(undefinable) is { Kind: not OpKind.Constant } total ? Op.Call("ZeroIfFinite", total) : 0);

    /// <summary>Joins neighbours first, so that the two sides of a range meet.</summary>
    public static Op Least(IReadOnlyList<Op> values)
    {
        var joined = new List<Op>();
        for (var i = 0; i < values.Count; i++)
        {
            var pair = i + 1 < values.Count ? Op.Lesser(values[i], values[i + 1]) : null;
            var folds = pair is { Kind: not OpKind.Call };
            joined.Add(folds ? pair! : values[i]);
            if (folds) i++;
        }

        return Op.Reduce(joined, Op.Lesser);
    }

    public void Add(Member member, Op value)
    {
        using var counts = _code.When(value <= Cutoff, member.Chain.Name + " counts");
        var weight = _code.Let(member.Chain.Name + " weight", Op.Call("Weight", Sharpness * (_least - value)));
        Sum.Value += weight;
        var parts = _code.Fit([.. member.Slopes, member.Scale]);
        var share = _code.Let(member.Chain.Name + " share", weight * parts[parts.Count - 1]);
        for (var i = 0; i < Slopes.Count; i++)
        {
            if (Slopes[i] is { } total) total.Value += share * parts[i];
        }
    }
}
