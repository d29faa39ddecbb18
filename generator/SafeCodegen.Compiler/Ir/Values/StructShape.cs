namespace SafeCodegen.Compiler.Ir;

/// <summary>A struct whose fields all have one type, and carry the spec's names.</summary>
internal sealed class StructShape(string type, IEnumerable<string> names, Scalar scalar = Scalar.Number)
{
    /// <summary>The struct's own name.</summary>
    public string Type => type;

    /// <summary>As the spec writes them.</summary>
    public IReadOnlyList<string> Names { get; } = [.. names];

    public Scalar Scalar => scalar;

    public int Count => Names.Count;

    /// <summary>Names for locals that hold one value for each field.</summary>
    public IEnumerable<string> Locals(string suffix) => Names.Select(name => $"{name} {suffix}");
}
