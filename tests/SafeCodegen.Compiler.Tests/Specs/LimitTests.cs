using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

public class LimitTests
{
    private static readonly Dictionary<string, Func<string>> TooLarge = new()
    {
        ["characters in the file"] = () => Matrices + new string('#', SpecLimits.FileCharacters),
        ["lists and mappings nest"] = () => "a: " + new string('[', 1_000_000),
        ["mappings nest"] = () => Repeat(2000, i => new string(' ', i) + "a:\n"),
        ["aliases expand"] = () => "a0: &a0 [x, x]\n" + Repeat(60, i => $"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n"),
        ["brackets, signs"] = () => Keep(new string('(', 40_000) + "x" + new string(')', 40_000)),
        ["signs and powers"] = () => Keep("x" + new string('-', 90_000) + "1"),
        ["powers nest"] = () => Keep(Repeat(40_000, _ => "x^") + "x"),
        ["an expression has more"] = () => Keep(Repeat(60_000, _ => "x+") + "x"),
        ["an expression nests"] = () => Keep("l0") + "let:\n" + Repeat(9000, i => $"  l{i}: sin(l{i + 1})\n") + "  l9000: x",
        ["an exact number"] = () => Keep("x*1.1^99999"),
        ["an exponent"] = () => Keep("x*9^9^9"),
        ["states"] = () => Matrices.Edit("states:\n", "states:\n" + Repeat(SpecLimits.States, i => $"  s{i}: [0, 1]\n")),
        ["errors"] = () => Matrices + Repeat(50_000, i => $"key{i}: 1\n"),
        ["multiply out"] = () => Equations.Edit("k*x", "(k*x + m*v + k*m + 1/m + sin(k) + x)^40"),
        ["reading takes"] = () => Matrices + Repeat(1999, i => $"  b{i}: wide >= {i}\n") + "let:\n  wide: " + Repeat(2000, i => $"abs(x - {i}) + ") + "v",
    };

    public static TheoryData<string> Limits => [.. TooLarge.Keys];

    [Theory]
    [MemberData(nameof(Limits))]
    public void Past_a_limit_comes_one_error_that_names_it(string limit)
    {
        var diagnostics = OnSmallStack(TooLarge[limit]());
        Assert.Contains(
            limit,
            Assert.Single(diagnostics, found => found.Rule == Rules.LimitExceeded).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void The_deepest_expressions_allowed_fit_a_small_stack()
    {
        var nested = Repeat(SpecLimits.ExpressionDepth, _ => "if(x > 0, v, ") + "x" + new string(')', SpecLimits.ExpressionDepth);
        var chain = "let:\n" + Repeat(140, i => $"  l{i}: if(x > {i}, k*v, x*l{i + 1})\n") + "  l140: k";
        Assert.Empty(OnSmallStack(Keep(nested)));
        Assert.Empty(OnSmallStack(Equations.Edit("k*x", "l0") + chain));
    }

    [Fact]
    public void A_ladder_of_shared_lets_takes_linear_work()
    {
        var spec = Clean(Keep("l0") + "let:\n" + Repeat(60, i => $"  l{i}: if(x > {i}, l{i + 1}, 2*l{i + 1})\n") + "  l60: 1/v");
        Assert.Contains(
            spec.Barriers[0].Operations,
            operation => operation is { Kind: OperationKind.Division, Conditions.Count: 0 });
    }

    [Fact]
    public void Ten_times_the_usual_size_is_within_the_limits()
    {
        const int inputs = 32;
        var spec = Clean("name: Large\nsample_time: 0.01\nunknowns: {m: [1, 2], k: [0, 1]}\n"
            + "states:\n" + Repeat(inputs, i => $"  x{i}: [-1, 1]\n  v{i}: [-1, 1]\n") + "inputs:\n" + Repeat(inputs, i => $"  - u{i}\n")
            + "dynamics:\n" + Repeat(inputs, i => $"  x{i}: v{i}\n  v{i}: (u{i} + 0.3*u{(i + 1) % inputs} - k*sin(x{i}))/m\n")
            + "barriers:\n" + Repeat(500, i => $"  b{i}: hypot(x0 - {i}, x1) >= 0.1\n")
            + "  field:\n    keep: hypot(x0 - cx, x1 - cy) >= r\n    each:\n" + Repeat(10_000, i => $"      - {{cx: {i}.25, cy: -{i}.5, r: 0.1}}\n"));

        Assert.Equal((64, 1), (spec.States.Count, Matcher.Find(spec).Spec!.Matched.Theta.Count));
        Assert.Equal((501, 10_000), (spec.Barriers.Count, spec.Barriers[500].Table!.Rows.RowCount));
    }

    private static IReadOnlyList<Diagnostic> OnSmallStack(string text)
    {
        var reading = new Task<IReadOnlyList<Diagnostic>>(() => ReadAndMatch(text));
        var thread = new Thread(reading.RunSynchronously, maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();
        return reading.Result;
    }

    private static string Keep(string side) => Matrices.Edit("x <= 0.5", side + " <= 1");

    private static string Repeat(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));
}
