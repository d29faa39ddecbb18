using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// Specs of nonlinear plants with jumps, kinks, sensor errors and disturbances. Their method is far too bold for
/// the sample time, so only the guard stands between a hostile input and the boundary.
/// </summary>
internal static class RandomGuardedPlant
{
    private static readonly string[] Forces =
    [
        "a*sin(2*x)", "a*v*abs(v)", "a*sign(v)", "if(x > 0.3, a, -1)", "a*x*v", "max(x, a*v)", "exp(a*x/2)",
        "tanh(4*v)/(1 + a^2)", "a^2*x - a*y",
    ];

    private static readonly string[] Gains = ["1/m", "m*(2 + cos(x))/2", "1/(m + x^2/4)", "if(y > 0, m, 1)"];

    private static readonly string[] Drifts = ["a*x", "-abs(y)*a", "sign(x)/2", "w", "v*cos(y)", "p"];

    private static readonly string[] Barriers =
    [
        "-1 <= x <= 1", "{keep: x <= 1, class_k: sqrt(4*h + 1) - 1}", "v^2 + 2*y^2 <= 2", "max(abs(v), abs(y)) <= 1.2",
        "max(v, y) >= -0.5", "v <= if(x > 0.5, 0.6, 1.4)", "hypot(v - 1, y - 1) >= 0.5",
        "y <= p + 1", "sin(3*x) + v <= 1.5",
        "{keep: (v - cv)^2 + (y - cy)^2 >= 0.16, each: [{cv: 0.7, cy: 0.6}, {cv: -0.8, cy: -0.5}, {cv: 0.6, cy: -0.9}]}",
    ];

    /// <summary>What is unknown or nonlinear enters only beside an input, as the paper's methods need.</summary>
    private static readonly string[] MatchedForces = ["a*sin(2*x)", "a*v*abs(v)", "a*sign(v)", "a*x*v", "a*tanh(4*y)", "x*y"];

    /// <summary>A plant that names no method, and gets EBSF with separate constraints.</summary>
    public static string DrawMatched(int seed)
    {
        var (random, text) = (new Random(seed), Draw(seed));
        var (dynamics, barriers) = (text.IndexOf("dynamics:", StringComparison.Ordinal), text.IndexOf("barriers:", StringComparison.Ordinal));
        var rest = text[barriers..].Edit("method: cbf, ", "");
        return $"{text[..dynamics].Edit("disturbances: {w: [-0.5, 1]}", "").Edit("m: [", "n: [0.7, 1.2], m: [")}"
            + $"dynamics: {{x: v, v: {Force()} + {Force()} + m*u, y: {Force()} + n*s}}\n{rest}";

        string Force() => MatchedForces[random.Next(MatchedForces.Length)];
    }

    public static string Draw(int seed)
    {
        var random = new Random(seed);
        var error = random.Next(2) == 0 ? "" : Invariant($", error: {0.001 * random.Next(1, 10)}");
        var limits = random.Next(4) == 0 ? "none" : "[-12, 12]";
        return Invariant($$"""
            name: Drawn
            sample_time: {{0.01 * random.Next(1, 5)}}
            states:
              x: {range: [-2, 2]{{error}}}
              v: {range: [-2, 2]{{error}}}
              y: {range: [-2, 2], enforce: false}
            inputs: {u: {{limits}}, s: [-8, 6]}
            unknowns: {a: [-1, 1.5], m: [0.6, 1.5]}
            disturbances: {w: [-0.5, 1]}
            parameters: {p: {value: 0, range: [-1, 1], rate: speed}, speed: {value: 0, range: [-1, 1]} }
            dynamics:
              x: v
              v: {{Pick(Forces)}} + {{Pick(Forces)}} + {{Pick(Gains)}}*u + w
              y: {{Pick(Drifts)}} + m*s + {{random.Next(2)}}*x*u/8
            barriers:
              first: {{Barriers[seed % Barriers.Length]}}
              second: {{Pick(Barriers)}}
            controller: {method: cbf, alpha: 300}
            """);

        string Pick(string[] choices) => choices[random.Next(choices.Length)];
    }
}
