using System.Globalization;

namespace SafeCodegen.Cli.Tests;

/// <summary>A file that <c>--csv</c> wrote.</summary>
internal sealed class Csv(string path)
{
    public string[] Header { get; } = File.ReadLines(path).First().Split(',');

    public List<double[]> Rows { get; } =
        [.. File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];

    public double[] this[string column] => [.. Rows.Select(row => row[Array.IndexOf(Header, column)])];
}
