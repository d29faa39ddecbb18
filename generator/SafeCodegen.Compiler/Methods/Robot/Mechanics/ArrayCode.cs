using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Short ways to write a robot's routines, which keep their numbers in arrays.</summary>
internal static class ArrayCode
{
    /// <summary>
    /// What rounding can do to a sum of up to a hundred products, as a share of the size of its terms. Each operation
    /// is off by at most half an epsilon.
    /// </summary>
    public static Op Rounding { get; } = 64 * (Op)Limit.Epsilon;

    public static Variable NumberIn(string name) => Variable.Parameter(name, Scalar.Number);

    public static Variable IndexIn(string name) => Variable.Parameter(name, Scalar.Index);

    public static Variable Array(this Module module, string name, int length, Scalar type = Scalar.Number) =>
        module.Scratch(name, DataType.Array(type, Math.Max(1, length)));

    /// <summary>A constant array, with its rows one after another.</summary>
    public static Variable Rows(this Module module, string name, IEnumerable<IEnumerable<double>> rows)
    {
        var all = rows.Select(row => row.Select(value => (Op)value).ToList()).DefaultIfEmpty([0]).ToList();
        return module.ConstantArray(name, [.. all.SelectMany(row => row)], all[0].Count);
    }

    public static Variable Numbers(this Module module, string name, IEnumerable<double> values) =>
        module.ConstantArray(name, [.. values.DefaultIfEmpty().Select(value => (Op)value)], rowLength: 8);

    public static Variable Indices(this Module module, string name, IEnumerable<int> values) =>
        module.ConstantArray(name, [.. values.DefaultIfEmpty().Select(Op.Index)], rowLength: 24);

    public static Op At(this Routine code, Variable array, Op index) => code[array, index].Value;

    public static Op[] First(this Routine code, Variable array, int count, int skipped = 0) =>
        Vectors.Each(count, i => code.At(array, skipped + i));

    /// <summary>One row of an array whose rows have this length.</summary>
    public static Cell[] Row(this Routine code, Variable array, Op row, int length)
    {
        var start = row.As(Scalar.Index) * length;
        return [.. Enumerable.Range(0, length).Select(i => code[array, start + i])];
    }

    /// <summary>Sets an array's first elements to values, which must not be read from it.</summary>
    public static void Store(this Routine code, Variable array, IEnumerable<Op> values)
    {
        var all = values.ToList();
        for (var i = 0; i < all.Count; i++) code[array, i].Value = all[i];
    }

    public static Real[] Reals(this Routine code, IEnumerable<Op> values) =>
        [.. values.Select(value => value.Kind == OpKind.Constant ? value.Value : (Real)new OpValue(value, code))];

    public static Vec3 Vector(this Routine code, IEnumerable<Op> parts) =>
        code.Reals(parts) is [var x, var y, var z]
            ? new(x, y, z)
            : throw new ArgumentException("A vector has three parts.");

    public static Op[] Ops(this IEnumerable<Real> values) => [.. values.Select(OpValue.Of)];

    public static Op Middle(this Op range) =>
        range.Type == Scalar.Number ? range : Op.Call(Scalar.Number, Intrinsic.Middle, range);

    /// <summary>At least the largest size in an interval, and NaN where an end is not known.</summary>
    public static Op Magnitude(this Op range) => Op.Call(Intrinsic.Max, -range.Low, range.High);

    /// <summary>Above a bound that was computed from terms which are not negative, with rounding.</summary>
    public static Op Raised(this Op bound) => (1 + Rounding) * bound;
}
