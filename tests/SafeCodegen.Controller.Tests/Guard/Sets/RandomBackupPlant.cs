using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Specs with a backup law. Every four seeds in a row have each feature.</summary>
internal static class RandomBackupPlant
{
    private static readonly string[] Forces = ["0.3*sin(2*x)", "-0.2*v*abs(v)", "-0.2*sign(v)", "if(x > 0.3, 0.3, -0.1)", "0"];

    private static readonly string[] Curves = ["4*tanh(u/3)", "u + u*abs(u)/16", "max(u, u/2)", "5*sin(u/4)"];

    private static readonly string[] Barriers =
    [
        "max(x + v/4, 2*x - 1) <= 1.2",
        "v <= if(x > 0.5, 0.8, 1.6)",
        "{keep: abs(x - c) >= 0.2, unless: abs(v) <= 0.35, each: [{c: 1}, {c: -1.2}], "
            + "columns: {c: {range: [-2, 2], error: 0.02, drift: 0.1}}}",
    ];

    public static string Draw(int seed)
    {
        var random = new Random(seed);
        bool Has(int feature) => seed % 4 == feature || random.Next(4) == 0;
        string Pick(string[] choices) => choices[random.Next(choices.Length)];

        var period = 0.01 * random.Next(2, 5);
        var least = period * random.Next(4) / 2;
        var timing = Invariant($$"""
            version: 2
            name: Drawn
            sample_time: {{period}}
            delay: [{{least}}, {{least + (period * random.Next(3) * 0.6)}}]
            jitter: {{(Has(3) ? 0.1 * period : 0)}}

            """);
        var slew = !Has(1) ? "" : seed % 4 == 3 ? ", slew: 250" : ", slew: 60";
        var backup = Invariant($"horizon: {0.1 * random.Next(8, 13)}, sample_time: {(Has(2) ? 2 : 1) * period}");
        if (seed % 4 == 0) return timing + Vehicle(random, slew, backup);

        var speed = Has(3) ? "measured: false, initial: [-0.05, 0]" : "error: 0.02";
        return timing + Invariant($$"""
            states: {x: {range: [-2, 2], error: 0.0005}, v: {range: [-2, 2], {{speed}} } }
            inputs: {u: {range: [-5, 4], initial: 0.5{{slew}} } }
            unknowns: {m: {range: [0.8, 1.2], drift: {{0.05 * random.Next(2)}} } }
            disturbances: {w: [-0.3, 0.4]}
            parameters:
              wall: {value: -1.5, range: [-3, 0], rate: speed, error: 0.02, drift: 0.05}
              speed: {value: 0.02, range: [-1, 1]}
            dynamics: {x: v, v: '({{(Has(2) ? Pick(Curves) : "u")}} + w)/m + {{Pick(Forces)}}'}
            barriers:
              first: x >= wall
              second: {{Barriers[(seed + 1) % Barriers.Length]}}
            backup: { {{backup}}, law: {u: 'm*({{-random.Next(3, 6)}}*(v - speed) + max(0, wall + 0.3 - x))'} }
            """);
    }

    /// <summary>It brakes along its own axes, and keeps turning.</summary>
    private static string Vehicle(Random random, string slew, string backup) => Invariant($$"""
        states:
          x: {range: [-1.5, 1.5], error: 0.01}
          y: {range: [-1.5, 1.5], error: 0.01}
          vx: {range: [-2, 2], error: 0.02}
          vy: {range: [-2, 2], error: 0.02}
          yaw: {range: [-20, 20], enforce: false, error: {{0.01 * random.Next(1, 5)}} }
        inputs: {push: {range: [-4, 4]{{slew}} }, slide: [-4, 4], turn: [-2, 2]}
        unknowns: {m: [0.8, 1.2]}
        disturbances: {wind: [-0.3, 0.3], gust: [-0.2, 0.2]}
        dynamics:
          x: vx
          y: vy
          vx: (push*cos(yaw) - slide*sin(yaw))/m + wind
          vy: (push*sin(yaw) + slide*cos(yaw))/m
          yaw: turn + gust
        backup:
          {{backup.Replace(", ", "\n  ", StringComparison.Ordinal)}}
          law:
            push: -3*m*(vx*cos(yaw) + vy*sin(yaw))
            slide: -3*(vy*cos(yaw) - vx*sin(yaw))
            turn: {{0.25 * random.Next(1, 5)}}
        """);
}
