using SafeCodegen.Compiler.Diagnostics;
using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A YAML value as it is typed, with its quotes and its anchor, and with no alias followed.</summary>
/// <param name="Start">An offset in the <see cref="SourceText"/>, as <paramref name="End"/> is.</param>
/// <param name="Text">Of a plain value.</param>
/// <param name="Entries">Of a mapping.</param>
internal sealed record Outline(int Start, int End, string? Text, IReadOnlyList<(Outline Key, Outline Value)>? Entries)
{
    /// <summary>Is laid out by indents, and not in brackets.</summary>
    public bool IsBlock { get; init; }

    public bool IsAlias { get; init; }

    /// <summary>Of a file that reads without errors, and is therefore within every limit.</summary>
    public static Outline Of(SourceText source)
    {
        var prepared = YamlPreparation.Of(source, new(new DiagnosticBag(), CancellationToken.None))!;
        var parser = new Parser(new StringReader(prepared.Text));
        while (!parser.Accept<Events.MappingStart>(out _)) parser.MoveNext();
        return Read(parser);
    }

    private static Outline Read(Parser parser)
    {
        var first = parser.Consume<Events.ParsingEvent>();
        var start = (int)first.Start.Index;
        if (first is Events.Scalar scalar) return new(start, (int)first.End.Index, scalar.Value.Trim(), null);
        if (first is Events.AnchorAlias) return new(start, (int)first.End.Index, null, null) { IsAlias = true };

        var items = new List<Outline>();
        while (parser.Current is not (Events.MappingEnd or Events.SequenceEnd)) items.Add(Read(parser));
        var isBlock = first is Events.MappingStart { Style: Events.MappingStyle.Block }
            or Events.SequenceStart { Style: Events.SequenceStyle.Block };

        // The parser marks a closing bracket by its start alone.
        var end = (int)parser.Consume<Events.ParsingEvent>().Start.Index + (isBlock ? 0 : 1);
        var entries = first is Events.MappingStart
            ? Enumerable.Range(0, items.Count / 2).Select(i => (items[2 * i], items[(2 * i) + 1])).ToList()
            : null;
        return new(start, end, null, entries) { IsBlock = isBlock };
    }
}
