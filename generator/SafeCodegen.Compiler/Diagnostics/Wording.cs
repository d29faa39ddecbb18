using System.Globalization;

namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>Pieces of messages.</summary>
public static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestList = 16;

    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(LongestQuote).Select(Visible));
        return text.Length > LongestQuote ? $"'{shown}…'" : $"'{shown}'";
    }

    public static string Count(int count, string one, string? many = null) =>
        $"{count} {(count == 1 ? one : many ?? one + "s")}";

    public static string List(IReadOnlyCollection<string> words) =>
        string.Join(", ", words.Take(LongestList)) + (words.Count > LongestList ? ", …" : "");

    /// <summary>The nearest match as a question, or else all the choices.</summary>
    public static string Suggest(string written, IReadOnlyCollection<string> choices) =>
        DidYouMean(written, choices) ?? (choices.Count == 0 ? "There are none." : $"Choose from: {List(choices)}.");

    public static string? DidYouMean(string written, IEnumerable<string> choices) =>
        Nearest(written, choices) is { } nearest ? $"Did you mean '{nearest}'?" : null;

    /// <summary>The choice that a slip of the hand could turn into the written word, if there is one.</summary>
    public static string? Nearest(string written, IEnumerable<string> choices)
    {
        var word = written.ToUpperInvariant();
        var least = Math.Min(3, (word.Length + 2) / 3) + 1;
        string? nearest = null;
        foreach (var choice in choices)
        {
            if (Math.Abs(choice.Length - word.Length) >= least) continue;
            var distance = Distance(word, choice.ToUpperInvariant(), least);
            if (distance < least && distance < Math.Max(word.Length, choice.Length)) (least, nearest) = (distance, choice);
        }

        return nearest;
    }

    private static string Visible(char letter) =>
        char.GetUnicodeCategory(letter) is UnicodeCategory.Format or UnicodeCategory.Surrogate
            ? $"<U+{(int)letter:X4}>"
            : letter.ToString();

    /// <summary>Insertions, deletions, replacements and swaps of neighbours, counted up to <paramref name="enough"/>.</summary>
    private static int Distance(string a, string b, int enough)
    {
        var (older, current) = (new int[b.Length + 1], new int[b.Length + 1]);
        var previous = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var replaced = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                current[j] = Math.Min(Math.Min(previous[j], current[j - 1]) + 1, replaced);
                var isSwap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (isSwap) current[j] = Math.Min(current[j], older[j - 2] + 1);
            }

            if (current.Min() > enough) return enough;
            (older, previous, current) = (previous, current, older);
        }

        return previous[b.Length];
    }
}
