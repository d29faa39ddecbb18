using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Builds the tree from the parser's events. The library's own tree has no bound on depth or on aliases.</summary>
internal sealed class YamlLoader(SourceText source, Parser parser, Reporter reporter)
{
    private readonly Dictionary<string, (Node Node, long Size)> _anchors = [];
    private long _size;

    /// <summary>Null after an error.</summary>
    public static Node? Load(string text, Reporter reporter)
    {
        reporter.CheckCount(text.Length, SpecLimits.FileCharacters, "characters in the file", SourceSpan.FileStart);
        var source = new SourceText(text);
        foreach (var offset in source.SeparatorsInComments)
        {
            reporter.Report(Rules.SeparatorInComment, source.Span(offset, offset + 1),
                "A Unicode line separator stands here, which some editors show as a new line. "
                + "What follows it is still part of the comment. Replace it with a space or a real line end.");
        }

        if (YamlPreparation.Of(source, reporter) is not { } prepared) return null;
        var parser = new Parser(new StringReader(prepared.Text));
        try
        {
            return new YamlLoader(source, parser, reporter).ReadFile();
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException)
        {
            var offset = (failure as YamlException)?.Start.Index ?? parser.Current?.End.Index ?? 0;
            var (span, message) =
                YamlMistakes.Explain(source, (int)offset, prepared.UnclosedBracket, (failure as YamlException)?.Message);
            reporter.Report(Rules.InvalidYaml, span, message);
            return null;
        }
    }

    private Node? ReadFile()
    {
        parser.Consume<Events.StreamStart>();
        Node? root = null;
        while (parser.TryConsume<Events.DocumentStart>(out var start))
        {
            var document = Read(0, null);
            parser.Consume<Events.DocumentEnd>();
            if (document.IsBlank) continue;
            if (root is not null)
                throw new YamlException(start.Start, start.End, "a second document starts here, and a file holds one spec");
            root = document;
        }

        if (root is null)
        {
            reporter.Report(Rules.EmptySpec, SourceSpan.FileStart,
                "The file is empty. 'safecodegen init NAME' writes a spec to start from.");
        }

        return root;
    }

    private Node Read(int depth, SourceSpan? key)
    {
        reporter.ThrowIfCancelled();
        var next = parser.Consume<Events.ParsingEvent>();
        var span = SpanOf(next, next);
        if (depth > SpecLimits.YamlDepth)
            throw reporter.Stop(span, $"lists and mappings nest more than {SpecLimits.YamlDepth} deep");
        if (next is Events.AnchorAlias alias)
        {
            if (!_anchors.TryGetValue(alias.Value.Value, out var anchored))
            {
                throw new YamlException(alias.Start, alias.End,
                    "a value that starts with * is an alias, and no anchor above has this name");
            }

            Grow(anchored.Size, span);
            return anchored.Node;
        }

        if (next is not Events.NodeEvent opening) throw new YamlException(next.Start, next.End, "a value is missing");
        if (!opening.Tag.IsEmpty && !opening.Tag.Value.StartsWith("tag:yaml.org,", StringComparison.Ordinal))
            throw new YamlException(next.Start, next.End, "a value that starts with ! is a tag, and a spec has none");

        var sizeBefore = _size;
        Grow(1 + ((opening as Events.Scalar)?.Value.Length ?? 0), span);
        Node node = opening switch
        {
            Events.Scalar scalar =>
                TextNode.Between(source, (int)scalar.Start.Index, (int)scalar.End.Index,
                    scalar.Value.Replace(YamlPreparation.HiddenComma, ','), key ?? span),
            Events.SequenceStart start => ReadSequence(start, depth, key),
            _ => ReadMapping((Events.MappingStart)opening, depth, key),
        };
        if (!opening.Anchor.IsEmpty) _anchors[opening.Anchor.Value] = (node, _size - sizeBefore);
        return node;
    }

    private Sequence ReadSequence(Events.SequenceStart start, int depth, SourceSpan? key)
    {
        var items = new List<Node>();
        while (!parser.Accept<Events.SequenceEnd>(out _)) items.Add(Read(depth + 1, null));
        var end = parser.Consume<Events.SequenceEnd>();
        return new(items, start.Style == Events.SequenceStyle.Flow
            ? FlowSpan(start, end)
            : key ?? items.FirstOrDefault()?.Span ?? SpanOf(start, start));
    }

    private Mapping ReadMapping(Events.MappingStart start, int depth, SourceSpan? key)
    {
        var entries = new List<Entry>();
        var merged = new List<Entry>();
        var lines = new Dictionary<string, int>();
        while (!parser.Accept<Events.MappingEnd>(out _))
        {
            var name = Read(depth + 1, null);
            var value = Read(depth + 1, name.Span);
            if (name is not TextNode scalar)
                reporter.Report(Rules.WrongKindOfValue, name.Span, "A key must be a name, not a list or a mapping.");
            else if (scalar.FollowsDigitAndComma && value.IsBlank)
                reporter.Report(Rules.DecimalComma, name.Span, YamlMistakes.DecimalComma);
            else if (scalar.Text == "<<")
                merged.AddRange(EntriesToMerge(value));
            else
                AddOnce(new(scalar, value));
        }

        var end = parser.Consume<Events.MappingEnd>();
        foreach (var entry in merged.Where(entry => !lines.ContainsKey(entry.Name))) Add(entry);
        return new(entries, start.Style == Events.MappingStyle.Flow
            ? FlowSpan(start, end)
            : key ?? entries.FirstOrDefault()?.Key.Span ?? SpanOf(start, start));

        void AddOnce(Entry entry)
        {
            if (!lines.TryGetValue(entry.Name, out var line))
            {
                Add(entry);
                return;
            }

            reporter.Report(Rules.RepeatedKey, entry.Key.Span,
                $"The key {Wording.Quote(entry.Name)} is repeated: line {line} has it too. Keep one.");
        }

        void Add(Entry entry)
        {
            entries.Add(entry);
            lines[entry.Name] = entry.Key.Span.Line;
        }
    }

    /// <summary>Those of one mapping or of a list of them, in which the earlier ones win.</summary>
    private List<Entry> EntriesToMerge(Node value)
    {
        var sources = value is Sequence list ? list.Items : [value];
        if (!sources.All(source => source is Mapping))
            reporter.WrongKind(value, "a mapping to merge, as in '<<: *name', or a list of them");
        return [.. sources.OfType<Mapping>().SelectMany(mapping => mapping.Entries)];
    }

    private void Grow(long size, SourceSpan span)
    {
        _size += size;
        if (_size > SpecLimits.ExpandedSize)
            throw reporter.Stop(span, $"aliases expand the file to more than {SpecLimits.ExpandedSize} characters");
    }

    private SourceSpan SpanOf(Events.ParsingEvent first, Events.ParsingEvent last) =>
        source.Span((int)first.Start.Index, (int)last.End.Index);

    // The parser marks a closing bracket by its start alone.
    private SourceSpan FlowSpan(Events.ParsingEvent first, Events.ParsingEvent last) =>
        source.Span((int)first.Start.Index, (int)last.Start.Index + 1);
}
