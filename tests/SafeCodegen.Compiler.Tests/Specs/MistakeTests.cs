using System.Text;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

/// <summary>Each snapshot shows an edit to a sound spec, then every diagnostic with the text that it points at.</summary>
public class MistakeTests
{
    private const string Keep = "x <= 0.5";
    private const string Acceleration = "(u - k*x) / m";

    [Fact]
    public Task In_the_file() => Snapshot(
        Matrices,
        (Matrices, ""), (Matrices, "# only a comment"), (Matrices, "- a list"), (Matrices, "just words"), ("  v: [-2, 2]", "\tv: [-2, 2]"),
        ("  v: [-2, 2]", "   v: [-2, 2]"), ("[-2, 2]", "[-2, 2"), ("guess: 1}", "guess: 1"), ("[0, 2], guess", "[0, 2, guess"), ("v: [-2, 2]", "v:[-2, 2]"),
        ("sample_time: 0.01", "sample_time = 0.01"), ("guess: 1}", "guess:1}"), (Keep, "|x| <= 1"), (Keep, "- x <= 1"), (Keep, "*x"), (Keep, "!x"),
        (Keep, "x\0 <= 1"), (Keep, "\"x <= 1"), ("[[0], [1]]", "[0 1]'"), ("[[0], [1]]", "[[0] [1]]"), ("inputs: [u]", "// inputs\ninputs: [u]"),
        ("barriers:", "---\nbarriers:"), ("name: Cart", "name: Cart\nname: Other"), ("name: Cart", "name: Cart\nName: Other"), ("c: 2", "c: 2, c: 3"),
        ("0.01", "0,01"), ("guess: 0.5", "guess: 0,5"), ("[-2, 2]", "[-2,5, 2,5]"), ("[[0, 1], [0, 0]]", "[0 1; -0,5 0]"), (Keep, "x <= 0,5"),
        (Keep, "max(x, 0,5) <= 1"), ("[-2, 2]", "[-2; 2,5]"), (Keep, "sqrt(0,5) >= x"), ("name:", "```yaml\nname:"), ("Cart", "C\uFFFDrt"));

    [Fact]
    public Task In_keys_and_names() => Snapshot(
        Matrices,
        ("sample_time", "sampel_time"), ("barriers", "barrier"), ("states", "state"), ("keep:", "kep:"), ("guess: 1", "initial: 1"), ("name: Cart\n", ""),
        ("inputs: [u]\n", ""), ("[u]", "[]"), ("[u]", "[u, u]"), ("[u]", "[x]"), ("Cart", "my cart"), ("Cart", "Cart\nnamespace: My..Robots"),
        ("Cart", "Ca\u200Drt"), ("wall:", "wall*/:"), ("c: 2", "sin: 2"), ("c: 2", "x: 2"), ("Cart", "Cart\nversion: 3"), ("Cart", "Cart\nversion: 1.5"), ("inputs: [u]", "inputs: [pi]"),
        ("barriers:", "dynamics: {x: v, v: u}\nbarriers:"), ("barriers:", "unknowns: {k: [0, 1]}\nbarriers:"), ("c: 2", "c: d, d: 2*f, f: c"),
        ("c: 2}", "c: 2}\nlet: {p: p + x}"), ("c: 2", "c: x"), ("[-2, 2]", "[2, -2]"), ("[-2, 2]", "2"), ("[-2, 2]", "(-2, 2)"), ("[-2, 2]", "[-.inf, inf]"),
        ("[-2, 2]", "{range: [-2, 2], enforce: maybe, scale: 0, alpha: [1, -1]}"));

    [Fact]
    public Task In_expressions() => Snapshot(
        Matrices,
        [.. new[]
        {
            "2x <= 1", "2(x + 1) <= 1", "x v <= 1", "c(x) <= 1", "x <= 5 m", "x <= 80°C",
            "x <= 1 000", "x <= 1.2.3", "xx + V <= cc", "x <= e", "x <= a", "x + u <= t",
            "sqr(x) <= 1", "pow(x, 2) <= 1", "sin x <= 1", "atan2(x) <= 1", "min(x) <= 1", "if(x, 1, 2) <= 1", "if(0 < x < 1, 1, 2) <= 1", "(x + 1 <= 2",
            "x + 1) <= 2", "x + <= 1", "x <=", "x", "x == 1", "0 <= x >= 1", "1 <= x <= 0", "x <= 1 and v <= 1", "x <= ½", "x <= 1/0", "x/(v - v) <= 1",
            "1/((x + 1)^2 - x^2 - 2*x - 1) <= 1", "x + 0*sqrt(-c) <= ln(0)", "x <= tan(pi/2)", "x <= 1e999", "x*1e200*1e200 <= 1", "(-2)^x <= 1", "'x <= y'",
            "\"x \\u2264 y\"", ">-\n      x +\n      y <= 1", "x\n      + y <= 1", "&same x² ≤ y",
        }.Select(keep => (Keep, keep))]);

    [Fact]
    public Task In_the_plant() => Snapshot(
        Matrices,
        ("[[0, 1], [0, 0]]", "[[0, 1]]"), ("[[0, 1], [0, 0]]", "[[0, 1], [0]]"), ("[[0, 1], [0, 0]]", "[[0, 1, 0], [0, 0, 0]]"),
        ("[[0, 1], [0, 0]]", "[0 1; 0]"), ("[[0, 1], [0, 0]]", "[0, 1, 0, 0]"), ("[[0, 1], [0, 0]]", "[[0, 1], [x, a]]"), ("[[0], [1]]", "[[0, 1]]"),
        ("  B: [[0], [1]]\n", ""), ("[[x, v]]", "[[x]]"), ("[[x, v]]", "[[a*x, u]]"), ("  F: [[x, v]]\n", ""), ("guess: 1}", "guess: 3}"),
        ("range: [0, 2], ", ""), Plant("lambda: {u: [-1, 1]}"), Plant("lambda: {U: 2}"), Plant("theta_set: [a*b <= 1]"), Plant("theta_set: [a + b <= 1]"),
        Plant("theta_set: [a + x <= 1]"), Plant("theta_set: {center: [1, 0.5], radii: [1, 1]}"),
        Plant("theta_set: {ellipsoid: {center: [0.5, 0.5], radii: 0.1}}"), Plant("theta_set: {center: [1, 0.5], shape: [[1, 2], [2, 1]]}"),
        Plant("theta_set: {elipsoid: {center: [1]}}"), ("plant:", "let: {a: 1}\nplant:\n  theta_set: [a + b <= 9]"));

    [Fact]
    public Task In_equations() => Snapshot(
        Equations,
        ("x: v", "x: v + k*x"), ("x: v", "x: v + sin(x) - 2"), ("x: v", "x: (v + x^3)/2"), ("x: v", "x: v + u/m"), ("x: v", "x: v + u"), ("  x: v\n", ""),
        (Acceleration, "u/m - k*(x - rest)\nparameters: {rest: {range: [0, 1]}}"),
        ("x: v", "z: v"), (Acceleration, "u/m - sin(k*x)"), (Acceleration, "u/m - x/(k + v^2)"), (Acceleration, "u*cos(x)/m - k*x"),
        (Acceleration, "(u - k*x)/(m + x^2)"), (Acceleration, "tanh(u)/m - k*x"), (Acceleration, "(u + sign(u))/m - k*x"), (Acceleration, "-k*x/m"),
        (Acceleration, "(k - 1)*u/m"), (Acceleration, "k*u/m"), (Acceleration, "u/m - x/k"), (Acceleration, "u/m - x*sqrt(k - 1)"),
        (Acceleration, "u/m - 1/(k*v)"), (Acceleration, "u/m"), (Acceleration, "u/m - k*sin(t)"), ("guess: 2}\n  m", "guess: 2}\n  k2: [1, 0]\n  m"),
        ("x: v\n  v: (u - k*x) / m", "x: v + drag\n  v: u*x/m - exp(k*v)\nlet: {drag: abs(v)*v}"),
        ("x: v\n  v: (u - k*x) / m", "x: v^2\n  v: (u - k*y) / m"));

    [Fact]
    public Task In_lists_of_equations() => Snapshot(
        Equations.Edit("x: v\n  v: " + Acceleration, "- x' = v\n  - m*v' + k*x = u"),
        ("  - x' = v\n", ""), ("x' = v", "x' = v\n  - v' = 0"), ("x' = v", "x = v"), ("x' = v", "x: v"), ("x' = v", "x' + v"),
        ("x' = v", "x' <= v"), ("x' = v", "x' = v = u"), ("x' = v", "(x)' = v"), ("m*v'", "m*v'^2"), ("m*v'", "m*abs(v')"),
        ("m*v'", "m*v''"), ("m*v'", "m*v' + u'"), ("m*v'", "m'*v'"), ("m*v'", "m*w'"), ("m*v'", "u*m*v'"),
        ("- x' = v\n  - m*v' + k*x = u", "- x' + m*v' = v\n  - 2*x' + 2*m*v' + k = u"),
        ("- x' = v\n  - m*v' + k*x = u", "x: v\n  v: u/m - k*x'"), ("- x' = v\n  - m*v' + k*x = u", "x' = v"),
        ("k*x = u", "k*x = u\nbarriers: {slow: x' <= 1}"));

    [Fact]
    public Task In_inputs_that_are_not_affine() => Snapshot(
        Equations.Edit("[u]", "{u: [-0.5, 0.5], w: [0, 2]}").Edit("x: v", "x: v + w"),
        [.. new[] { "v*tan(u)", "3*x*u^2", "u + u^3", "u*w", "abs(u)", "max(-1, min(u, 1))", "sin(x + u)", "if(u > 0, u, 2*u)", "u + 1/w" }
            .Select(push => ("(u -", $"({push} -"))]);

    [Fact]
    public Task In_errors_and_disturbances() => Snapshot(
        Equations.Edit("(u -", "(u + w -") + "disturbances: {w: [-1, 1]}\nscenario: {duration: 1}\n",
        [
            ("w: [-1, 1]", "w: 1"), ("w: [-1, 1]", "w: [1, -1]"), ("w: [-1, 1]", "w: [0, inf]"), ("w: [-1, 1]", "w: {range: [0, 1], guess: 0}"),
            ("u + w", "u"), ("[-2, 2]", "{range: [-2, 2], error: -1}"), ("[-2, 2]", "{range: [-2, 2], error: 2}"), ("[u]", "{u: [inf, 0]}"),
            ("scenario:", "barriers: {wall: x <= w}\nscenario:"), ("scenario:", "controller: {guard: maybe, combine: min}\nscenario:"),
            ("scenario:", "barriers: {wall: \"x <= 1 # metres\"}\nscenario:"), ("scenario:", "controller: {<<: 1}\nscenario:"),
            .. new[]
            {
                "nominal: {u: -k*x}", "nominal: {u: 1/x}", "nominal: {force: 1}", "nominal: {u: 1}, track: {x: 0}", "nominal: {u: 1}, reference: {u: 0}",
                "disturbances: {w: 2*sin(t)}", "disturbances: {w: x}", "disturbances: {gust: 0}", "track: {y: 0}",
            }.Select(keys => ("duration: 1", "duration: 1, " + keys)),
        ]);

    [Fact]
    public Task In_barriers_and_parameters() => Snapshot(
        Matrices,
        Barrier("normalize: -1"), Barrier("normalize: off"), Barrier("alpha: 0"), Barrier("each: []"),
        Barrier("each: [{cx: 1, cy: 2}, {cx: 1}, {cx: 1, cz: 2}]"), Barrier("each: [{c: 1}]"), Barrier("columns: {cx: [0, 1]}"),
        Barrier("each: [{cx: 2}]\n    columns: {cx: {range: [0, 1], rate: speed}}"), ("wall:\n    keep: " + Keep, "x: 0 <= v <= 1"),
        ("wall:\n    keep: " + Keep, "wall:"), Added("parameters: {p: {value: 3, range: [0, 1], rate: 0.3}}"), Added("parameters: {p: {value: 3}}"),
        Added("parameters: {p: {range: [0, 1], rate: q}, q: {range: [0, 1], rate: p}}"));

    [Fact]
    public Task In_the_controller() => Snapshot(
        Matrices,
        [.. new[]
        {
            "method: ebfs", "method: ideal", "K: [[1, 2]], lqr: {R: 1}", "K: [[1], [2]]", "lqr: {Q: [1, -1], R: 0}", "Q: [[1, 2], [0, 1]]", "Q: [1, 2, 3]",
            "gamma: {theta: -1}", "delta: 0", "window: x", "window: -1", "relax: {inner: 2, outer: 1}", "relax: {inner: 1}", "relax: 0.5", "sampling: smooth",
            "smid: {risk: 5}",
        }.Select(keys => Added($"controller: {{{keys}}}"))]);

    [Fact]
    public Task In_the_scenario() => Snapshot(
        Matrices + "parameters: {p: {range: [-9, 9], rate: q}, q: [-1, 1]}\nscenario: {duration: 1}\n",
        [
            ("duration: 1", "start: {}"), ("duration: 1", "duration: 0.001"), ("duration: 1", "duration: 1e9"),
            ("duration: 1}", "duration: 1, track: {x: t}}\nlet: {t: 3}"),
            .. new[]
            {
                "start: {X: 1}", "truth: {a: 5}", "truth: {u: 2}", "truth: {c: 2}", "track: {x: v}", "track: {x: 1/t}", "track: {x: 0}, reference: {u: 0}",
                "parameters: {p: t^2, q: t}", "parameters: {q: sin(t)}", "parameters: {wall: {cx: t}}",
            }.Select(keys => ("duration: 1", "duration: 1, " + keys)),
        ]);

    [Fact]
    public Task In_timing_sensors_and_actuators() => Snapshot(
        RealLoopTests.Plain,
        Added("delay: -0.01"), Added("delay: [0.02, 0.01]"), Added("delay: 20"), Added("delay: 20 ms"), Added("jitter: 0.01"),
        Added("jitter: -1"), Added("delay: 0.01\ncontroller: {observer: false}"), Added("delay: 0.01\ncontroller: {guard: no}"),
        ("[-2, 2]", "[-2, 2], initial: [0, 1]"), ("[-2, 2]", "[-2, 2], measured: false, error: 0.1"),
        ("[-2, 2]", "[-2, 2], measured: false, initial: [0, 3]"),
        ("[-1, 1]\n  v: {", "{range: [-1, 1], measured: no}\n  v: {measured: no, "),
        ("[-2, 2]}", "[-2, 2], measured: false, initial: [1, 2]}\nscenario: {duration: 1}"),
        ("[-10, 10]", "[-10, 10], slew: 0, initial: 11"), ("[1, 2]", "[1, 1], drift: 1"), ("[1, 2]", "[1, 2], drift: -1"),
        ("[0, 1]", "[0, 1], error: -1, drift: [0, 1]"), ("x <= stop", "a*b <= 1"), ("x <= stop", "a^2 + b^2 >= 1"),
        ("x <= stop", "a^2 + a*b + b^2 <= 9"), ("x <= stop", "a^2 + b <= 9"), ("x <= stop", "a^2 + b^2 <= 1"),
        ("x <= stop", "a + b >= 20"), ("x <= stop", "a + b <= stop"), ("x <= stop", "a <= 1, alpha: 2"),
        ("x <= stop", "x <= 1, unless: v <= 0"), Added("controller: {outputs: [x, x, m, y]}"), Added("controller: {outputs: []}"));

    [Fact]
    public Task In_the_backup() => Snapshot(
        RealLoopTests.WithBackup,
        [
            ("horizon: 1, ", ""), ("horizon: 1", "horizon: 0.01"), ("horizon: 1", "horizon: 500"),
            ("horizon: 1", "horizon: 1, sample_time: 0.025"), ("horizon: 1", "horizon: 1, sample_time: 2"),
            ("-m*v", "b + t"), ("{a: -m*v}", "{c: 1}"), ("(a + b)", "sin(a)"),
            .. new[] { "v", "v == 0", "1 <= 2", "(v <= 0 or x <= 0", "v <= 0 and", "0 <= v >= 1", "m <= 1" }
                .Select(condition => ("x <= stop", $"x <= stop, unless: '{condition}'")),
        ]);

    [Fact]
    public void One_run_reports_every_mistake_and_still_gives_the_plant()
    {
        var (spec, diagnostics) = Read(Matrices.Edit("sample_time", "sampletme").Edit("guess: 1}", "guess: 7}").Edit("[[x, v]]", "[[x, 2v]]")
            + "  floor: {keep: y >= 0}\ncontroller: {gamma: 0, delta: 0.1}\n");

        Assert.Equal(["SAFE005", "SAFE013", "SAFE021", "SAFE012", "SAFE020"], diagnostics.Select(found => found.Rule.Code));
        Assert.Equal("wall", Assert.Single(spec!.Barriers).Name);
        Assert.Equal((null, 0.1), (spec.Controller.GammaTheta, spec.Controller.Delta!.Value));
    }

    private static (string, string) Plant(string line) => ("  theta:", $"  {line}\n  theta:");

    private static (string, string) Barrier(string line) => (Keep, $"{Keep}\n    {line}");

    private static (string, string) Added(string line) => ("barriers:", line + "\nbarriers:");

    private static SettingsTask Snapshot(string sound, params (string Before, string After)[] edits)
    {
        var report = new StringBuilder();
        foreach (var (before, after) in edits)
        {
            var text = sound.Edit(before, after);
            report.Append(before == sound ? "(all)" : OneLine(before)).Append("  ⇒  ").Append(OneLine(after)).Append('\n');
            foreach (var found in ReadAndMatch(text)) report.Append(found.AsSnapshotLine(text));
        }

        return Verify(report.ToString()).UseDirectory("Snapshots");
    }
}
