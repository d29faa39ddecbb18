using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Takes a node as the kind of value that its key needs. A node that is null was left out, and is no error here.
/// </summary>
internal static class Shapes
{
    public static IReadOnlyList<Entry> Entries(this Reporter reporter, Node? node, string wanted)
    {
        if (node is { IsEmpty: false } and not Mapping) reporter.WrongKind(node, wanted);
        return (node as Mapping)?.Entries ?? [];
    }

    /// <summary>The values of a mapping whose keys are names declared elsewhere, each with the index of its name.</summary>
    public static IReadOnlyList<(int Index, Node Value)> ByName(
        this Reporter reporter,
        Node? node,
        IReadOnlyList<string> names,
        string what)
    {
        var indices = names.Select((name, index) => (name, index)).ToLookup(pair => pair.name, pair => pair.index);
        var entries = reporter.Entries(node, $"'name: value', where each name is {what}");
        var unused = names.Except(entries.Select(entry => entry.Name));
        foreach (var entry in entries.Where(entry => !indices.Contains(entry.Name)))
        {
            var advice = entry.Name.Contains(':')
                ? YamlMistakes.NoSpaceAfterColon
                : Wording.Suggest(entry.Name, [.. unused.Union(names)]);
            reporter.Report(Rules.UnknownName, entry.Key.Span, $"{Wording.Quote(entry.Name)} is not {what}. {advice}");
        }

        return [.. entries.Where(entry => indices.Contains(entry.Name))
            .Select(entry => (indices[entry.Name].First(), entry.Value))];
    }

    /// <summary>The same as one value for each name, which is null where the name was left out.</summary>
    public static IReadOnlyList<Node?> InOrder(this Reporter reporter, Node? node, IReadOnlyList<string> names, string what)
    {
        var values = new Node?[names.Count];
        foreach (var (index, value) in reporter.ByName(node, names, what)) values[index] = value;
        return values;
    }

    public static TextNode? Text(this Reporter reporter, Node? node, string wanted)
    {
        if (node is TextNode { Text.Length: > 0 } scalar) return scalar;
        if (node is not null) reporter.WrongKind(node, wanted);
        return null;
    }

    public static bool Is(this Node? node, string word) =>
        node is TextNode scalar && scalar.Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>The index of the word, in any case.</summary>
    public static int? Word(this Reporter reporter, Node? node, params string[] words)
    {
        if (reporter.Text(node, $"one of {Wording.List(words)}") is not { } scalar) return null;
        if (Array.FindIndex(words, scalar.Is) is >= 0 and var index) return index;
        var advice = Wording.DidYouMean(scalar.Text, words);
        reporter.Report(Rules.ValueNotAllowed, scalar.Span,
            $"{Wording.Quote(scalar.Text)} is not one of {Wording.List(words)}. {advice}".TrimEnd());
        return null;
    }

    public static bool? Flag(this Reporter reporter, Node? node)
    {
        if (node.Is("yes") || node.Is("on")) return true;
        if (node.Is("no") || node.Is("off")) return false;
        return reporter.Word(node, "true", "false") is { } index ? index == 0 : null;
    }

    public static void WrongKind(this Reporter reporter, Node node, string wanted)
    {
        var found = node switch
        {
            TextNode { Text: "" } => "nothing",
            TextNode scalar =>
                Wording.Quote(scalar.Text) + (scalar.Text.Contains(':') ? ". Put a space after the colon" : ""),
            Sequence => "a list",
            _ => "a mapping",
        };
        reporter.Report(Rules.WrongKindOfValue, node.Span, $"Expected {wanted}, but found {found}.");
    }
}
