using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A mapping whose keys the format fixes.</summary>
internal sealed class Fields
{
    private readonly Dictionary<string, Entry> _entries = [];
    private readonly KeySet _keys;
    private readonly Reporter _reporter;
    private readonly bool _mayHideAKey;

    /// <param name="node">Null for a section that was left out.</param>
    public Fields(Node? node, KeySet keys, Reporter reporter)
    {
        (_keys, _reporter, Span) = (keys, reporter, node?.Span ?? SourceSpan.FileStart);
        _mayHideAKey = node is { IsBlank: false } and not Mapping;
        var unknown = new List<Entry>();
        foreach (var entry in reporter.Entries(node, $"the keys of {keys.Title} ({Wording.List(keys.Keys)})"))
        {
            if (keys.Find(entry.Name) is not { } key)
            {
                unknown.Add(entry);
            }
            else if (_entries.TryGetValue(key, out var first))
            {
                reporter.Report(Rules.RepeatedKey, entry.Key.Span,
                    $"The key '{key}' is repeated: line {first.Key.Span.Line} has it too. Keep one.");
            }
            else
            {
                _entries[key] = entry;
            }
        }

        foreach (var entry in unknown)
        {
            // Reading a misspelt key as its nearest match finds the mistakes inside it, and spares errors about its
            // absence.
            var nearest = Wording.Nearest(entry.Name, keys.Keys.Where(key => !_entries.ContainsKey(key)));
            var lacksSpace = entry.Name.Contains(':');
            if (nearest is not null && !lacksSpace) _entries[nearest] = entry;
            _mayHideAKey |= lacksSpace;
            var advice = lacksSpace
                ? YamlMistakes.NoSpaceAfterColon
                : Wording.Suggest(entry.Name, nearest is null ? keys.Keys : [nearest]);
            reporter.Report(Rules.UnknownKey, entry.Key.Span,
                $"{Wording.Quote(entry.Name)} is not a key of {keys.Title}. {advice}");
        }
    }

    public SourceSpan Span { get; }

    public Node? this[string key] => _entries.TryGetValue(key, out var entry) ? entry.Value : null;

    public Node? Required(string key, string example)
    {
        if (this[key] is null) Missing($"'{key}', such as '{key}: {example}'");
        return this[key];
    }

    public void Missing(string what)
    {
        if (!_mayHideAKey)
        {
            _reporter.Report(Rules.MissingKey, Span,
                $"{char.ToUpperInvariant(_keys.Title[0])}{_keys.Title.Substring(1)} needs {what}.");
        }
    }

    /// <summary>Reports the key, if it is given, as one that the others leave no place for.</summary>
    public void Refuse(string key, string message)
    {
        if (_entries.TryGetValue(key, out var entry)) _reporter.Report(Rules.ConflictingKeys, entry.Key.Span, message);
    }

    /// <summary>Whether both are given, which is an error at the second.</summary>
    public bool Conflict(string first, string second, string advice = "Keep one.")
    {
        if (this[first] is null || !_entries.TryGetValue(second, out var entry)) return false;
        _reporter.Report(Rules.ConflictingKeys, entry.Key.Span, $"'{second}' cannot stand beside '{first}'. {advice}");
        return true;
    }
}
