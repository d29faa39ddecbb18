using static System.FormattableString;

namespace SafeCodegen.Tests;

/// <summary>Specs of any size along one dimension, to show how time, memory and code grow.</summary>
internal static class LargeSpecs
{
    private const string Controller = "controller: {alpha: 5, delta: 0.02, gamma: 5, softmin: 20, window: 2, relax: {inner: 0.02, outer: 0.3}}\n";

    private const string Planar = """
        name: Large
        sample_time: 0.01
        states: {x: [-5, 105], y: [-5, 105], vx: [-3, 3], vy: [-3, 3]}
        inputs: [ax, ay]
        unknowns: {drag: {range: [0, 1], guess: 0}}
        dynamics: {x: vx, y: vy, vx: ax - drag*vx, vy: ay - drag*vy}
        scenario: {duration: 10, truth: {drag: 0.5}, track: {x: t, y: 0.9*t}}

        """ + Controller;

    /// <summary>Round obstacles on a grid, each written out.</summary>
    public static string Barriers(int count) =>
        Planar + "barriers:\n" + Lines(count, i => Invariant($"  post{i}: {{keep: (x - {Centre(i).X})^2 + (y - {Centre(i).Y})^2 >= 0.25}}"));

    /// <summary>The same obstacles as a table.</summary>
    public static string Rows(int count) =>
        Planar + "barriers:\n  posts:\n    keep: (x - cx)^2 + (y - cy)^2 >= 0.25\n    each:\n"
            + Lines(count, i => Invariant($"      - {{cx: {Centre(i).X}, cy: {Centre(i).Y}}}"));

    /// <summary>A row of masses joined by springs, with a force on every other one, and all positions within a ball. K, P and A_d are dense.</summary>
    public static string States(int count)
    {
        var masses = count / 2;
        return "name: Large\nsample_time: 0.01\n" + Controller
            + "states:\n" + Lines(masses, i => Invariant($"  p{i}: [-2, 2]\n  v{i}: [-4, 4]"))
            + Invariant($"inputs: [{Joined(masses / 2, ", ", i => Invariant($"f{2 * i}"))}]\n")
            + "unknowns: {drag: {range: [0, 1], guess: 0}, gain: {range: [0.5, 1.5], guess: 1}}\n"
            + "dynamics:\n" + Lines(masses,
                i => Invariant($"  p{i}: v{i}\n  v{i}: {Spring(i - 1)} + {Spring(i + 1)} - 2*p{i}") + (i % 2 == 0 ? Invariant($" + gain*f{i} - drag*v{i}") : ""))
            + Invariant($"barriers:\n  ball: {{keep: {Joined(masses / 2, " + ", i => Invariant($"p{2 * i}^2"))} <= 1}}\n")
            + Invariant($"scenario: {{duration: 10, truth: {{drag: 0.5, gain: 0.8}}, reference: {{f0: 80*sin(t)}}}}\n");

        string Spring(int mass) => mass >= 0 && mass < masses ? Invariant($"p{mass}") : "0";
    }

    /// <summary>A cart before a wall, pushed by a sum of known shapes whose sizes are unknown.</summary>
    public static string Unknowns(int count) =>
        "name: Large\nsample_time: 0.01\nstates: {x: [-3, 3], v: [-3, 3]}\ninputs: [u]\n" + Controller
        + "unknowns:\n" + Lines(count, i => Invariant($"  k{i}: {{range: [-0.1, 0.1], guess: 0}}"))
        + "dynamics:\n  x: v\n  v: u + " + Joined(count, " + ", i => Invariant($"k{i}*sin(x + {i}*v/10)")) + "\n"
        + "barriers: {wall: x <= 1}\nscenario: {duration: 10, truth: {k0: 0.08}, track: {x: 2*sin(t)}}\n";

    /// <summary>The same spec under the paper's EBSF, with no guard.</summary>
    public static string AsPublished(this string spec) => spec.Replace("controller: {", "controller: {method: ebsf, ", StringComparison.Ordinal);

    /// <summary>Two chains of integrators and a barrier that is not a polynomial, so that every link is longer than the last.</summary>
    public static string RelativeDegree(int degree) =>
        "name: Large\nsample_time: 0.01\ninputs: [x_top, y_top]\n" + Controller
        + "states:\n" + Lines(2 * degree, i => Invariant($"  {Axis(i)}{i / 2}: {{range: [-5, 5], enforce: false}}"))
        + "unknowns: {bias: {range: [-0.1, 0.1], guess: 0}}\n"
        + "dynamics:\n" + Lines(2 * degree, i => Invariant($"  {Axis(i)}{i / 2}: ") + (i / 2 + 1 < degree ? Invariant($"{Axis(i)}{(i / 2) + 1}") : Axis(i) + "_top + bias"))
        + "barriers:\n  post: {keep: sqrt((x0 - 2)^2 + (y0 - 0.2)^2 + 0.1) >= 1}\n"
        + "scenario: {duration: 20, truth: {bias: 0.05}, track: {x0: 1.5, y0: 0}}\n";

    private static string Axis(int index) => index % 2 == 0 ? "x" : "y";

    private static (int X, int Y) Centre(int index) => (2 + (3 * (index % 32)), 2 + (3 * (index / 32)));

    private static string Joined(int count, string separator, Func<int, string> item) => string.Join(separator, Enumerable.Range(0, count).Select(item));

    private static string Lines(int count, Func<int, string> line) => Joined(count, "\n", line) + "\n";
}
