using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>What was derived, in the spec's own names, for the comment above the controller.</summary>
internal static class MracDescription
{
    public static Description Of(MracFrame frame)
    {
        var (design, ports) = (frame.Design, frame.Ports);
        string[] summary =
        [
            $"Keeps the plant `{design.Spec.Name}` safe while it learns, by {design.Title}{(frame.UsesSmid ? " with SMID" : "")}.",
            .. frame.Guard is null ? Array.Empty<string>() : [GuardStep.Summary],
            $"Step it every {NumberText.Rounded(design.Spec.SampleTime.Value)} s, from one thread.",
        ];
        var chainsTitle = design.Combine == Combination.Softmin
            ? "Barrier chains. h̄ is the softmin of each chain's last line."
            : "Barrier chains. Each one's last line has a constraint of its own, and h̄ is the least of them.";
        var gains = ports.Input.Names.Select((name, j) => $"{name}: {LinearForm(design.Linear.K.Rows[j], ports.State.Names)}");
        var learned = frame.Plant.Theta.Select(theta => Learned(theta.Name, theta))
            .Concat(frame.Plant.Lambda.Where(gain => gain.Range.Width > 0).Select(gain => Learned("gain of " + gain.Name, gain)));
        return new(summary,
        [
            (chainsTitle, [.. frame.Terms.SelectMany(term => Links(term.Chain))]),
            ("The gain K.", [.. gains]),
            ("What is learned.", [.. learned]),
        ]);
    }

    private static IEnumerable<string> Links(Chain chain) =>
        chain.Links.Select((link, i) => $"{chain.Name}: h{NumberText.Of(i + 1)} = {link}")
            .Concat(chain.Divisor is null ? [] : [$"{chain.Name}: h{NumberText.Of(chain.RelativeDegree)} / ({chain.Divisor})"]);

    private static string Learned(string name, EstimateSpec estimate) =>
        $"{name} in [{NumberText.Rounded(estimate.Range.Low)}, {NumberText.Rounded(estimate.Range.High)}], "
        + $"from {NumberText.Rounded(estimate.Guess)}";

    private static string LinearForm(IReadOnlyList<double> row, IReadOnlyList<string> names)
    {
        var terms = row.Select((gain, i) => gain == 0 ? null : $"{NumberText.Rounded(gain)}*{names[i]}").OfType<string>();
        return string.Join(" + ", terms.DefaultIfEmpty("0")).Replace("+ -", "- ");
    }
}
