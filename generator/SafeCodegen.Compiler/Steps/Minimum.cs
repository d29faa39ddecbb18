using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>The least of many margins.</summary>
internal static class Minimum
{
    /// <summary>The quick minimum, which may drop a NaN. It joins neighbours first, so that the two sides of a range meet.</summary>
    public static Op Of(IReadOnlyList<Op> values)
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

    /// <summary>The least of some links, or 1 for none; and NaN where one of the other values is not finite.</summary>
    public static Op OfLinks(IEnumerable<Op> links, IEnumerable<Op> undefinable)
    {
        var total = Op.Sum(undefinable);
        return Of([.. links.DefaultIfEmpty(1)])
            + (total.Kind == OpKind.Constant ? 0 : Op.Call(Intrinsic.ZeroIfFinite, total));
    }
}
