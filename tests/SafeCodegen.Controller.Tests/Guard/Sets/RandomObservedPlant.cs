using System.Text.RegularExpressions;
using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A <see cref="RandomGuardedPlant"/> in a real loop. Every four seeds in a row have each feature.</summary>
internal static partial class RandomObservedPlant
{
    public static string Draw(int seed)
    {
        var random = new Random(~seed);
        bool Has(int feature) => seed % 4 == feature || random.Next(3) == 0;

        // Steps of 3 bring the barriers with a parameter or a table into the first few seeds.
        var text = RandomGuardedPlant.Draw(3 * seed).Edit("method: cbf,", "method: cbf, observer: true,");
        var period = 0.005 * random.Next(1, 4);
        var least = period * random.Next(5) / 2;
        var most = least + (Has(0) ? period * random.Next(1, 17) / 10 : 0);
        var jitter = Has(1) ? period * random.Next(1, 7) / 20 : 0;
        text = SampleTime().Replace(text, Invariant($"sample_time: {period}\ndelay: [{least}, {most}]\njitter: {jitter}"));
        if (Has(2))
        {
            text = Position().Replace(text,
                "  x: {range: [-2, 2], error: 0.0001}\n  v: {range: [-2, 2], measured: false, initial: [-0.1, 0]}");
        }

        if (Has(3))
        {
            text = text.Edit("a: [-1, 1.5]", "a: {range: [-1, 1.5], drift: 0.5}")
                .Edit("rate: speed}", "rate: speed, error: 0.02, drift: 0.3}")
                .Replace("each: [", "columns: {cv: {range: [-1, 1], error: 0.02}, cy: {range: [-1, 1], drift: 0.4}}, each: [",
                    StringComparison.Ordinal);
        }

        if (Has(1))
        {
            text = text.Edit("inputs:", "  lag: {range: [-9, 9], enforce: false, measured: false, initial: [0, 1]}\ninputs:")
                .Edit("*u + w\n", Invariant($"*u + w + lag/8\n  lag: (s - lag)/{period}\n"));
        }

        // The loop follows one table.
        return text.Split("each:").Length > 2 ? Second().Replace(text, "") : text;
    }

    [GeneratedRegex("sample_time: .*")]
    private static partial Regex SampleTime();

    [GeneratedRegex(@"  x: \{range.*\n.*")]
    private static partial Regex Position();

    [GeneratedRegex("  second: .*\n")]
    private static partial Regex Second();
}
