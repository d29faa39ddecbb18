namespace SafeCodegen.Compiler.Ir;

internal abstract record Statement
{
    public virtual IEnumerable<Op> Uses => [];
}

/// <summary>Heads the statements up to the next one, and is dropped with them where they are all folded away.</summary>
internal sealed record Remark(string Text) : Statement;

/// <summary>Computes a value at this point, if anything needs it.</summary>
internal sealed record Definition(Op Value) : Statement;

/// <param name="Before">What reading the target gave until now. Null where this declares it.</param>
internal sealed record Assignment(string Target, Op? Before, Op Value) : Statement
{
    public override IEnumerable<Op> Uses => [Value];
}

/// <summary>C# with holes {0}, {1}, … for values.</summary>
internal sealed record Verbatim(string Format, IReadOnlyList<Op> Values) : Statement
{
    public override IEnumerable<Op> Uses => Values;
}

internal sealed record Compound(Verbatim Header, IReadOnlyList<Statement> Body) : Statement
{
    public override IEnumerable<Op> Uses => Header.Uses.Concat(Body.SelectMany(statement => statement.Uses));
}
