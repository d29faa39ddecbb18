using System.Text;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class DiagnosticTests
{
    [Fact]
    public Task Plants() => Snapshot(
        ("uncontrollable", Cart().Edit("A: [[0, 1]", "A: [[0, 0]")),
        ("uncontrollable through exact cancellation", WithAB("[[0.1 + 0.2, 0], [0, 0.3]]", "[[1], [1]]")),
        ("uncontrollable through equal roots", WithAB("[[-sqrt(8), 0], [0, -2*sqrt(2)]]", "[[1], [1]]")),
        ("uncontrollable through the square of a root", WithAB("[[0, 2], [1, 0]]", "[[sqrt(2)], [1]]")),
        ("gain of the wrong sign", With("K: [[4, 3]]")),
        ("gain with no damping", With("K: [[-4, 0]]")),
        ("weight that ignores the position", With("lqr: {Q: [0, 1]}")),
        ("weights too far apart", With("lqr: {Q: [1e-60, 1e60]}")),
        ("overflow in one sample", Cart().Edit("[0, 0]]", "[0, 1e6]]")),
        ("tracking a speed", Cart(more: "scenario: {duration: 1, track: {v: 1}}")),
        ("EBSB with an unknown gain", With("method: ebsb").Edit("barriers:", "  lambda: {u: [1, 2]}\nbarriers:")),
        ("SMID with twin inputs", With("smid: true").Edit("[u]", "[u, w]")
            .Edit("[[0], [1]]", "[[0, 0], [1, 2]]").Edit("[[x, v]]", "[[x, v], [0, 0]]")),
        ("polytope with too many corners", Cart().Edit("[[x, v]]", $"[[x, v{Repeat(_ => ", x")}]]")
            .Edit("barriers:", $"{Repeat(i => $"    t{i}: [0, 1]\n")}  theta_set: [a + b <= 2]\nbarriers:")),
        ("errors of reading and of design together", With("K: [[4, 3]], gama: 1").Edit("x <= 0.5", "x - x <= 1")));

    [Fact]
    public Task Barriers() => Snapshot(
        ("constant", Cart("(x + 1)^2 - x^2 - 2*x >= 0")),
        ("hidden identity", Cart("x + sin(2*v) - 2*sin(v)*cos(v) <= 1")),
        ("hidden identity in B", Cart("v <= 1").Edit("[[0], [1]]", "[[ln(6) - ln(2) - ln(3)], [1]]")),
        ("rows of two relative degrees", Cart("a*x + b*v <= 0.5", "    each: [{a: 0, b: 1}, {a: 1, b: 0}]")),
        ("spare row", Cart("a*x + b*v <= 0.5", "    each: [{a: 1, b: 1}, {a: 0, b: 0}]")),
        ("parameter that changes the relative degree", Cart("x + p*v <= 0.5", "parameters: {p: {value: 0, range: [0, 1]}}")),
        ("too many alphas", Cart(more: "    alpha: [1, 2, 3]")),
        ("kink", Cart("abs(x) <= 0.5")),
        ("kink outside the ranges", Cart("abs(x + 3) <= 3.5")),
        ("jump", Cart("v + if(x > 0.5, 1, 0) <= 1.5")),
        ("cone in the unsafe set", Plane("hypot(x - 2, y - 2) >= 1")),
        ("cone in the safe set", Plane("hypot(x - 2, y - 2) <= 5")),
        ("cone under EBSB", Plane("hypot(x - 2, y - 2) >= 1", "controller: {method: ebsb}")),
        ("divisor that changes sign", Cart(more: "    normalize: x + 0.5")),
        ("empty", Cart("x >= 2")),
        ("emptied by the softmin", With("softmin: 0.5")));

    [Fact]
    public Task Singular_points() => Snapshot(
        ("the paper's F", Repository.SpecText("pillar").Edit(" + 1e-12", "")),
        ("pole that no double names", WithF("1/(x - 1/3)^2")),
        ("tangent", WithF("tan(v)")),
        ("root", WithF("sqrt(x + 0.5)")),
        ("logarithm at the edge", WithF("ln(x + 1)")),
        ("root up to the edge", WithF("sqrt(1 - x^2) + asin(v/2)")),
        ("guarded", WithF("if(x > 0, ln(x), 0) + if(v == 0, 1, sin(v)/v) + if(x >= 0, sqrt(x), 0) + if(x > 0.1, 1/x, 0)")),
        ("guarded on the wrong side", WithF("if(x < 0.5, ln(x + 0.5), 0)")),
        ("positive only by cancellation", WithF("1/(x^2 - 2*x*v + v^2 + 0.01)")));

    [Fact]
    public Task Conditions() => Snapshot(
        ("kappa too small", With("kappa: 1.2")),
        ("falling window", With("window: error*exp(-error)")),
        ("delta past inner", With("alpha: 10, delta: 0.5, relax: {inner: 0.02, outer: 0.2}")),
        ("delta past outer", With("alpha: 10, delta: 3, relax: {inner: 0.02, outer: 0.2}")),
        ("outer past h*", With("relax: {inner: 0.02, outer: 2}")),
        ("no input authority at the boundary", Cart("x + v^2/4 <= 0.5")),
        ("harmless loss of authority", Pinched("")),
        ("the same loss under EBSB, whose buffer needs more", Pinched("method: ebsb")),
        ("the same loss with a band given", Pinched("relax: {inner: 0.02, outer: 0.2}")),
        ("EBSB with no band", With("method: ebsb, relax: none")),
        ("EBSB's window against E", With("method: ebsb, gamma: 1")),
        ("EBSF's window against E", With("gamma: 1")),
        ("start past the wall", Cart(more: "scenario: {duration: 1, start: {x: 0.6}}")),
        ("start too fast", Cart(more: "scenario: {duration: 1, start: {x: 0.3, v: 1}}")),
        ("start behind a wall that the scenario moves",
            Cart("x <= p", "parameters: {p: {value: 0.5, range: [-0.5, 1]}}\nscenario: {duration: 1, parameters: {p: t/10 - 0.2}}")),
        ("barriers on scales far apart", Cart("1000*x <= 500")),
        ("softmin too sharp for a sample", With("softmin: 5000")),
        ("limits that cannot hold the plant", Cart().Edit("[u]", "{u: [3, 9]}")),
        ("alpha too fast", With("alpha: 300")),
        ("gain too fast", With("K: [[-100, -250]]")),
        ("gamma too fast", With("gamma: 1e7")));

    [Fact]
    public void A_full_report_refutes_a_kappa_that_the_law_does_not_use() =>
        Assert.Contains(Run(With("window: 2, kappa: 0.1"), Full).Diagnostics, found => found.Rule == Rules.UnusedKappaRefuted);

    private static string With(string settings) => Cart(more: $"controller: {{{settings}}}");

    private static string Pinched(string settings) =>
        Cart("x + 0.5*v <= -0.25", $"controller: {{{settings}}}")
            .Edit("x: [-1, 1]", "x: {range: [-3, 1], enforce: false}")
            .Edit("v: [-2, 2]", "v: [-1, 2]");

    private static string WithAB(string a, string b) => Cart().Edit("[[0, 1], [0, 0]]", a).Edit("[[0], [1]]", b);

    private static string WithF(string entry) => With("gamma: 0.001, window: 1e-6").Edit("[[x, v]]", $"[[x, \"{entry}\"]]");

    private static string Repeat(Func<int, string> part) => string.Concat(Enumerable.Range(0, 12).Select(part));

    private static SettingsTask Snapshot(params (string Title, string Text)[] cases)
    {
        var report = new StringBuilder();
        foreach (var (title, text) in cases)
        {
            report.Append(title).Append('\n');
            var diagnostics = Run(text, text.Contains("method:", StringComparison.Ordinal) ? null : Ebsf).Diagnostics;
            foreach (var found in diagnostics.Where(found => found.Rule != Rules.ConditionNote || diagnostics.Count == 1))
                report.Append(found.AsSnapshotLine(text));
        }

        // Where on a surface a search ends depends on the last digits of the host's exp and sin.
        var scrubbed = Regex.Replace(report.ToString(), @"(constraint|That is) at .*?\d\. ", "$1 at (a state). ");
        return Verify(scrubbed).UseDirectory("Snapshots");
    }
}
