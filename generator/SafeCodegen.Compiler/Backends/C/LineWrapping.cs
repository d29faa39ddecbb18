using System.Text;
using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Breaks long lines of C where the fewest brackets are open.</summary>
internal static class LineWrapping
{
    private const int Width = 120;

    // A break that would leave less than this on a line is not worth its depth.
    private const int LeastFill = 40;

    private static readonly Regex Gap =
        new(@"(?<=[,;=]) (?![=/])| (?=(?:[-+*/?:]|&&|\|\|) )", RegexOptions.CultureInvariant);

    public static string Apply(string code)
    {
        var wrapped = new StringBuilder();
        var inComment = false;
        foreach (var line in code.TrimEnd().Split('\n'))
        {
            var isCode = !inComment && !line.Contains("/*") && !line.StartsWith("#", StringComparison.Ordinal);
            inComment = (inComment || line.Contains("/*")) && !line.Contains("*/");
            var (rest, indent) = (line, new string(' ', line.Length - line.TrimStart().Length + 4));
            while (isCode && rest.Length > Width && BestGap(rest, indent.Length) is { } gap)
            {
                wrapped.Append(rest, 0, gap).Append('\n');
                rest = indent + rest.Substring(gap + 1);
            }

            wrapped.Append(rest).Append('\n');
        }

        return wrapped.ToString();
    }

    private static int? BestGap(string line, int indent)
    {
        var head = line.Substring(0, Width + 1);
        var gaps = Gap.Matches(head).Cast<Match>().Select(gap => gap.Index)
            .Where(gap => gap > indent && head[gap - 2] != '=');
        return gaps.OrderBy(gap => gap < indent + LeastFill).ThenBy(Depth).ThenBy(Tightness)
            .ThenByDescending(gap => gap)
            .Select(gap => (int?)gap).FirstOrDefault();

        int Depth(int gap) => head.Take(gap).Sum(letter => letter is '(' or '[' ? 1 : letter is ')' or ']' ? -1 : 0);

        int Tightness(int gap) =>
            line[gap + 1] is '*' or '/' ? 2 : line[gap + 1] is '+' or '-' && line[gap - 1] != ',' ? 1 : 0;
    }
}
