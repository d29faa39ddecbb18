using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// Specs whose barriers often cannot all be held: the wind may be stronger than the inputs, the alphas too bold, the
/// sensors poor and the samples long. Every margin is roughly in metres, or in metres a second.
/// </summary>
internal static class RandomHardPlant
{
    public static IReadOnlyList<string> Kinds { get; } = ["boat", "puck", "vehicle", "crane", "copter", "servo"];

    public static string KindOf(int seed) => Kinds[seed % Kinds.Count];

    /// <summary>It ends in an open <c>controller</c> mapping, for the caller to close.</summary>
    public static string Draw(int seed)
    {
        var random = new Random(seed);
        var error = random.Next(2) == 0 ? "" : Invariant($", error: {Number(0.002, 0.04)}");
        var (wind, goal) = (new[] { Number(-1.3, 1.3), Number(-0.7, 0.7) }, new[] { Number(-5, 5), Number(-5, 5) });
        var towards = Invariant($"{goal[0]}*cos({Number(0, 0.8)}*t) - x");
        var upwards = Invariant($"{goal[1]}*cos({Number(0, 0.8)}*t) - y");
        var plant = KindOf(seed) switch
        {
            "boat" => Plant(
                [], Invariant($"x: m*u + east + {Number(-0.3, 0.3)}*s, y: {Pick("m", "0.5", "0.02")}*s + north + {Number(-0.3, 0.3)}*x*u/3"),
                towards, upwards),
            "puck" => Plant(
                [Speed("vx"), Speed("vy")], "x: vx, y: vy, vx: m*u + east - 0.1*vx*abs(vx), vy: m*s + north",
                towards + " - vx", upwards + " - vy"),
            "vehicle" => Plant(
                [Free("th", 4)], "x: m*(u*cos(th) - 0.3*s*sin(th)) + east/2, y: m*(u*sin(th) + 0.3*s*cos(th)) + north/2, th: s",
                $"({towards})*cos(th) + ({upwards})*sin(th)", $"({upwards})*cos(th) - ({towards})*sin(th)"),
            "crane" => Plant(
                [Speed("vx"), Speed("vy")], "x: vx, y: vy, vx: m*u + east/2, vy: 0.4*y + north/2 + s/2 - u*cos(y)/2",
                towards + " - vx", upwards + " - vy"),
            "copter" => Plant(
                [Free("vx", 3), Free("vy", 3), Invariant($"th: {{range: [-0.6, 0.6]{error}}}")],
                "x: vx, y: vy, vx: -(3 + 2*m*u)*sin(th) + east/4, vy: (3 + 2*m*u)*cos(th) - 3 + north/4, th: 3*s",
                upwards + " - 2*vy", $"-0.15*({towards} - 2*vx) - 2*th"),
            _ => Plant(
                [Free("vx", 3)], Invariant($"x: vx, vx: {Number(3, 40)}*(m*u - vx) + east, y: s + north + {Number(0, 1)}*vx"),
                towards, upwards),
        };
        var obstacle = Pick(
            Invariant($"((x - {Number(1, 2)})^2 + (y - {Number(-2, 2)})^2)/1.4 >= 0.35"),
            Invariant($"log(exp(4*(1.2 - x)) + exp(4*(y + {Number(0.5, 1.5)})))/4 >= 0.18"),
            Invariant($"x + {Number(-1.5, 1.5)}*y <= {Number(0.8, 2.5)}"));
        return Invariant($$"""
            name: Hard
            sample_time: {{Pick("0.01", "0.02", "0.05", "0.1")}}
            {{plant}}
            unknowns: {m: [0.7, 1.3], east: [{{wind[0] - 0.2:F3}}, {{wind[0] + 0.2:F3}}]}
            disturbances: {north: [{{wind[1] - 0.1:F3}}, {{wind[1] + 0.1:F3}}]}
            barriers:
              left: {{Barrier("x >= -3")}}
              right: {{Barrier("x <= 3")}}
              floor: {{Barrier("y >= -3")}}
              roof: {{Barrier("y <= 3")}}
              obstacle: {{Barrier(obstacle)}}
            controller: {
            """).Replace("TRUTH", Invariant($"{{m: {Number(0.7, 1.3)}, east: {wind[0] + Number(-0.19, 0.19):F3}}}"), StringComparison.Ordinal);

        double Number(double low, double high) => Math.Round(random.Between(low, high), 3);

        string Pick(params string[] choices) => choices[random.Next(choices.Length)];

        string Free(string name, int size) => Invariant($"{name}: {{range: [-{size}, {size}], enforce: false{error}}}");

        string Speed(string name) => random.Next(2) == 0 ? Free(name, 3) : $"{name}: {{range: [-2, 2]{error}}}";

        string Barrier(string keep) => KindOf(seed) is "boat" or "vehicle" or "servo" || random.Next(2) == 0
            ? keep
            : Invariant($"{{keep: {keep}, alpha: {Number(0.3, 4)}}}");

        string Plant(string[] more, string dynamics, string first, string second) => Invariant($$"""
            states: { {{string.Join(", ", [Free("x", 4), Free("y", 4), .. more])}} }
            inputs: {u: [-1, 1], s: [-1, 1]}
            dynamics: { {{dynamics}} }
            scenario: {duration: 12, truth: TRUTH, nominal: {u: "{{first}}", s: "{{second}}"} }
            """);
    }
}
