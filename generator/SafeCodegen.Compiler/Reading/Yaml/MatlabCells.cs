namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Reads <c>[0 1; 0 0]</c>, which YAML takes for one piece of text, by MATLAB's rules: <c>a -b</c> is two cells and
/// <c>a - b</c> is one.
/// </summary>
internal static class MatlabCells
{
    public static bool HasSemicolon(Sequence list) =>
        list.Items.Any(item => item is TextNode scalar && scalar.Text.Contains(';'));

    /// <summary>The rows between semicolons. An item that is not text stays one cell.</summary>
    public static IReadOnlyList<IReadOnlyList<Node>> Rows(Sequence list)
    {
        List<List<Node>> rows = [[]];
        foreach (var item in list.Items)
        {
            if (item is TextNode { Text.Length: > 0 } scalar) Split(scalar, rows);
            else rows[rows.Count - 1].Add(item);
        }

        return [.. rows.Where(row => row.Count > 0)];
    }

    public static IReadOnlyList<Node> Cells(Sequence list) => [.. Rows(list).SelectMany(row => row)];

    private static void Split(TextNode scalar, List<List<Node>> rows)
    {
        var text = scalar.Text;
        var (start, end, depth) = (0, 0, 0);
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsWhiteSpace(text[i])) continue;
            var endsRow = depth == 0 && text[i] == ';';
            if (endsRow || (depth == 0 && end > start && i > end && EndsValue(text[end - 1]) && StartsValue(text, i)))
                Close();
            if (endsRow)
            {
                rows.Add([]);
                continue;
            }

            if (end == start) start = i;
            end = i + 1;
            depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
        }

        Close();

        void Close()
        {
            if (end > start) rows[rows.Count - 1].Add(scalar.Slice(start, end));
            start = end;
        }
    }

    private static bool EndsValue(char letter) => "+-*/^<>=≤≥".IndexOf(letter) < 0;

    private static bool StartsValue(string text, int index) =>
        text[index] is '+' or '-' ? index + 1 < text.Length && !char.IsWhiteSpace(text[index + 1]) : EndsValue(text[index]);
}
