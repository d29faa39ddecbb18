using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A YAML value. One that is empty or spread over a block has the place of its key.</summary>
internal abstract class Node(SourceSpan span)
{
    public SourceSpan Span { get; } = span;

    /// <summary>Nothing was written here, or one of YAML's words for nothing.</summary>
    public bool IsBlank => this is TextNode { Text: "" or "~" or "null" };

    /// <summary>Blank, or a list or mapping with nothing in it.</summary>
    public bool IsEmpty => IsBlank || this is Sequence { Items.Count: 0 } or Mapping { Entries.Count: 0 };

    /// <summary>
    /// Whether it has just so many entries, so that a key which was not found is missing and not misspelt.
    /// </summary>
    public bool HasEntries(int count) => IsEmpty || (this is Mapping mapping && mapping.Entries.Count == count);
}

internal sealed class Sequence(IReadOnlyList<Node> items, SourceSpan span) : Node(span)
{
    public IReadOnlyList<Node> Items { get; } = items;
}

/// <summary>Its keys are distinct.</summary>
internal sealed class Mapping(IReadOnlyList<Entry> entries, SourceSpan span) : Node(span)
{
    public IReadOnlyList<Entry> Entries { get; } = entries;
}

internal sealed record Entry(TextNode Key, Node Value)
{
    public string Name => Key.Text;
}
