namespace SafeCodegen.Controller.Tests;

/// <summary>Specs that use what the examples do not.</summary>
internal static class Specs
{
    /// <summary>Mixed inputs, limits, a moving wall, a table with rates, a divisor and a window expression, all at once.</summary>
    public const string Rover = """
        name: Rover
        sample_time: 0.01
        states: {x: [-6, 6], y: {range: [-6, 6], enforce: false}, vx: {range: [-3, 3], scale: 2}, vy: [-3, 3]}
        inputs: {left: [-9, 12], right: [-10, 10]}
        parameters:
          wall: {value: 4, range: [3, 5], rate: wall_speed}
          wall_speed: {value: 0.2, range: [-1, 1]}
        plant:
          A: [[0, 0, 1, 0], [0, 0, 0, 1], [-0.2, 0, -0.1, 0], [0, 0, 0.3, 0]]
          B: [[0, 0], [0, 0], [1, 0.5], [-0.5, 1]]
          F: [[vx, sin(y)], [vy*abs(vy), 1]]
          theta:
            drag: {range: [0, 1], guess: 0.3}
            slope: {range: [-1, 1], guess: 0.1}
          lambda: {left: {range: [0.5, 1.5], guess: 1}, right: {range: [0.7, 1.2], guess: 0.9}}
        barriers:
          fence: {keep: y <= wall, alpha: 2}
          post: {keep: (x + 2)^2 + 2*y^2 >= 1, normalize: 2 + x^2/10}
          rocks:
            keep: (x - cx)^2 + (y - cy)^2 >= radius^2
            columns: {cx: {range: [-6, 6], rate: speed}}
            each:
              - {cx: 2, cy: 2, radius: 1, speed: 0.3}
              - {cx: 2.5, cy: 0.5, radius: 0.5, speed: 0}
              - {cx: 0, cy: -3, radius: 1, speed: -0.2}
              - {cx: 4, cy: -2, radius: 0.7, speed: 0}
              - {cx: -3, cy: 3, radius: 0.6, speed: 0.1}
        controller:
          method: ebsf
          lqr: {Q: [4, 4, 1, 1], R: [1, 1]}
          gamma: {theta: 3, lambda: 2}
          alpha: 5
          delta: 0.05
          softmin: 8
          window: 2*error + error^2
          relax: {inner: 0.1, outer: 0.9}
        """;

    /// <summary>From equations, with gravity to cancel and one limited input.</summary>
    public const string Lift = """
        name: Lift
        sample_time: 0.01
        states: {height: {range: [-1, 4], enforce: false}, speed: [-2, 2]}
        inputs: {thrust: [2, 40]}
        unknowns: {mass: {range: [1, 2], guess: 1.5}, drag: {range: [0, 1], guess: 0}}
        dynamics:
          height: speed
          speed: (thrust - drag*speed)/mass - 9.81 + 0.5*sin(height)
        barriers:
          floor: {keep: height >= 0, alpha: 2}
        controller: {method: ebsf, K: [[-4, -4]], gamma: 5, alpha: 5, delta: 0.05, window: 2, relax: {inner: 0.1, outer: 1}}
        scenario: {duration: 10, start: {height: 2}, truth: {mass: 1.8, drag: 0.5}, track: {height: -1}}
        """;

    /// <summary>A <c>theta_set</c> for <see cref="Rover"/>.</summary>
    public const string Ellipsoid = "{ellipsoid: {center: [0.5, 0], radii: [0.4, 0.9]}}";

    public static string RoverWithKnownGain => Rover
        .Edit("{left: {range: [0.5, 1.5], guess: 1}, right: {range: [0.7, 1.2], guess: 0.9}}", "{left: 0.8, right: 1.1}")
        .Edit("  window: 2*error + error^2\n", "");

    public static string WithInputs(this string rover, string inputs) =>
        rover.Edit("{left: [-9, 12], right: [-10, 10]}", inputs);

    public static string WithFleet(this string spec) => spec + "\nemit: {fleet: true}\n";

    public static string WithThetaSet(this string spec, string set) =>
        spec.Edit("  lambda: {left", $"  theta_set: {set}\n  lambda: {{left");
}
