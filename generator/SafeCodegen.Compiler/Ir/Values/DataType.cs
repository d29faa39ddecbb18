namespace SafeCodegen.Compiler.Ir;

/// <summary>The type of one value.</summary>
internal enum Scalar
{
    /// <summary>Floating point. The back end chooses the precision.</summary>
    Number,
    Truth,

    /// <summary>A 32-bit integer.</summary>
    Index,

    /// <summary>A set of <see cref="StatusFlags"/>.</summary>
    Status,

    /// <summary>The runtime's interval, whose operations round outwards.</summary>
    Interval,
}

/// <summary>The type of a variable: one value, a struct of them, or an array of them.</summary>
/// <param name="Length">Of an array. Null also for one that is only referred to, such as a parameter.</param>
internal sealed record DataType(Scalar Scalar, StructShape? Shape = null, bool IsArray = false, int? Length = null)
{
    public bool IsScalar => Shape is null && !IsArray;

    public static implicit operator DataType(Scalar scalar) => new(scalar);

    public static implicit operator DataType(StructShape shape) => new(shape.Scalar, shape);

    public static DataType Array(Scalar element, int? length = null) => new(element, IsArray: true, Length: length);
}
