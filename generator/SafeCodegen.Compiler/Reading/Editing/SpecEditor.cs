namespace SafeCodegen.Compiler.Reading;

/// <summary>A key to write into a spec.</summary>
/// <param name="Section">A top-level key, or null for the top level itself.</param>
/// <param name="Member">A state or a barrier in that section.</param>
public sealed record SpecSetting(string? Section, string? Member, string Key, string Value)
{
    public override string ToString() =>
        $"{string.Join(".", new[] { Section, Member, Key }.OfType<string>())}: {Value}";
}

/// <summary>
/// Writes keys into a spec that reads without errors, and leaves every other byte of its file as it is.
/// </summary>
public sealed class SpecEditor
{
    private readonly SourceText _source;
    private readonly Outline _root;
    private readonly List<(int Start, int End, string Text)> _changes = [];

    private SpecEditor(string text) => _root = Outline.Of(_source = new(text));

    /// <summary>Null where a key has no place of its own, as in a state that is merged in from an anchor.</summary>
    public static byte[]? Write(byte[] file, IReadOnlyList<SpecSetting> settings)
    {
        var text = SpecText.Decode(file);
        var editor = new SpecEditor(text);
        var groups = settings.GroupBy(setting => (setting.Section, setting.Member));
        if (!groups.All(group => editor.TryWrite(group.Key.Section, group.Key.Member, [.. group]))) return null;

        var newLine = text.Contains("\r\n") ? "\r\n" : text.Contains("\r") && !text.Contains("\n") ? "\r" : "\n";
        var offsets = OffsetsIn(text);
        return SpecText.Replace(file, [.. editor._changes.OrderBy(change => change.Start).Select(change =>
            (offsets[change.Start], offsets[change.End], change.Text.Replace("\n", newLine)))]);
    }

    /// <summary>For each offset in the <see cref="SourceText"/>, where a line end is one character.</summary>
    private static List<int> OffsetsIn(string text) =>
        [.. Enumerable.Range(0, text.Length + 1)
            .Where(i => i == 0 || i == text.Length || (text[i - 1], text[i]) != ('\r', '\n'))];

    private static string Line(SpecSetting setting) => $"{setting.Key}: {setting.Value}";

    private static string Inline(IEnumerable<SpecSetting> settings) => string.Join(", ", settings.Select(Line));

    private static (Outline Key, Outline Value)? Find(Outline? mapping, Func<string, bool> isKey) =>
        mapping?.Entries?.Where(entry => entry.Key.Text is { } text && isKey(text)).Cast<(Outline, Outline)?>()
            .FirstOrDefault();

    private static (Outline Key, Outline Value)? Find(Outline? mapping, string key) =>
        Find(mapping, text => new KeySet("", key).Find(text) is not null);

    private bool TryWrite(string? section, string? member, List<SpecSetting> settings)
    {
        var owner = section is null ? _root : Find(_root, section)?.Value;
        if (member is not null) owner = Find(owner, text => text == member)?.Value;

        if (owner is null && member is null) AddSection(section!, settings);
        else if (owner is { Entries: not null }) WriteInMapping(owner, settings);
        else if (owner is { Text: "" or "~" or "null" }) Replace(owner, $"{{{Inline(settings)}}}");
        else if (owner is { IsBlock: false }) Wrap(owner, ShortFormKey(owner, section), settings);
        else return false;
        return true;
    }

    /// <summary>The key that a value stands for where it is not a mapping.</summary>
    private string ShortFormKey(Outline value, string? section) =>
        value.IsAlias && NamesMapping(_root, "&" + _source.Text[(value.Start + 1)..value.End]) ? "<<"
        : section == "states" ? "range" : "keep";

    private bool NamesMapping(Outline node, string anchor) => node.Entries is { } entries
        && ((string.CompareOrdinal(_source.Text, node.Start, anchor, 0, anchor.Length) == 0
                && char.IsWhiteSpace(_source.Text[node.Start + anchor.Length]))
            || entries.Any(entry => NamesMapping(entry.Value, anchor)));

    private void WriteInMapping(Outline mapping, List<SpecSetting> settings)
    {
        var added = new List<SpecSetting>();
        foreach (var setting in settings)
        {
            if (Find(mapping, setting.Key) is { } entry) Replace(entry.Value, setting.Value);
            else added.Add(setting);
        }

        if (added.Count == 0) return;
        if (mapping.Entries is not [var (first, _), ..]) Insert(mapping.End - 1, Inline(added));
        else if (!mapping.IsBlock) Insert(first.Start, Inline(added) + ", ");
        else InsertLines(first, added.Select(Line), keepsComments: mapping != _root);
    }

    private void AddSection(string section, List<SpecSetting> settings)
    {
        var entries = _root.Entries!;
        string[] lines = [section + ":", .. settings.Select(setting => "  " + Line(setting))];
        if (!_root.IsBlock)
        {
            Insert(entries[entries.Count - 1].Key.Start, $"{section}: {{{Inline(settings)}}}, ");
        }
        else if (Find(_root, "scenario") is { } scenario)
        {
            InsertLines(scenario.Key, lines, keepsComments: true);
        }
        else
        {
            var end = Math.Min(_root.End, _source.Text.Length);
            Insert(end, (_source.Text[end - 1] == '\n' ? "" : "\n") + Indented(lines, entries[0].Key));
        }
    }

    /// <param name="keepsComments">Whether the comments just above the key belong to it, and must stay with it.</param>
    private void InsertLines(Outline key, IEnumerable<string> lines, bool keepsComments)
    {
        var line = _source.Span(key.Start, key.Start).Line;
        while (keepsComments && line > 1 && _source.Line(line - 1).TrimStart() is ['#', ..]) line--;
        var followsGap = keepsComments && line > 1 && _source.Line(line - 1).Trim().Length == 0;
        Insert(_source.LineStart(line), Indented(lines, key) + (followsGap ? "\n" : ""));
    }

    private string Indented(IEnumerable<string> lines, Outline like)
    {
        var indent = new string(' ', _source.Span(like.Start, like.Start).Column - 1);
        return string.Concat(lines.Select(line => $"{indent}{line}\n"));
    }

    private void Wrap(Outline value, string key, List<SpecSetting> settings)
    {
        Insert(value.Start, $"{{{key}: ");
        Insert(value.End, $", {Inline(settings)}}}");
    }

    private void Replace(Outline value, string text) =>
        _changes.Add((value.Start, value.End, _source.Text[value.Start - 1] == ':' ? " " + text : text));

    private void Insert(int offset, string text) => _changes.Add((offset, offset, text));
}
