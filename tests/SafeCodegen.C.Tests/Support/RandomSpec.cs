using System.Globalization;

namespace SafeCodegen.C.Tests;

/// <summary>One to three axes of a mechanism with random forces, barriers, limits, sensors and methods.</summary>
internal sealed class RandomSpec
{
    private static readonly string[] Controllers =
    [
        "{}", "{method: cbf}", "{method: cbf, guard: false}", "{method: ebsf}", "{method: ebsf, guard: true}",
        "{method: racbf, smid: {risk: 0.01, noise: 1}}", "{method: cbf}", "{guard: false}",
    ];

    private readonly Random _random;
    private readonly string _controller;
    private readonly int[] _axes;

    private RandomSpec(int seed)
    {
        (_random, _controller) = (new(seed), Controllers[seed % Controllers.Length]);
        _axes = [.. Enumerable.Range(0, 1 + (seed % 3))];
    }

    /// <summary>The paper's methods need a plant that is linear but for what the inputs can cancel.</summary>
    private bool MayBeGeneral => _controller.StartsWith("{method: cbf", StringComparison.Ordinal);

    public static string Of(int seed) => new RandomSpec(seed).Write();

    private string Write() => $$"""
        name: Random
        sample_time: {{Pick("0.002", "0.01", "0.02")}}
        states: {{{Each(i => $"x{i}: {State()}, v{i}: {State()}")}}}
        inputs: {{{Each(i => $"u{i}: [{Number(-40, -20)}, {Number(20, 40)}]")}}}
        unknowns: {mass: [1, {{Number(1.2, 3)}}], load: [{{Number(-1, 0)}}, 1]}
        {{(MayBeGeneral ? "disturbances: {gust: [-0.2, 0.3]}" : "")}}
        parameters: {wall: {value: 1.5, range: [1, 2]} }
        dynamics: {{{Each(i => $"x{i}: v{i}, v{i}: \"{Acceleration(i)}\"")}}}
        barriers:
          fence: "x0 + 0.1*sin({{Pick("x0", $"x{_axes[^1]}")}}) <= wall"
          {{Pick("", Posts())}}
        controller: {{_controller}}
        """;

    private string Posts()
    {
        var distance = string.Join(" + ", _axes.Select(i => $"(x{i} - at)^2"));
        return $"posts: {{keep: \"{distance} >= 0.1\", each: [{{at: -1.2}}, {{at: -1.6}}]}}";
    }

    private string State() => MayBeGeneral ? Pick("[-2, 2]", "{range: [-2, 2], error: 0.001}") : "[-2, 2]";

    private string Acceleration(int axis)
    {
        var gain = MayBeGeneral ? $"(2 + cos(x{axis}))*" : "";
        var coupling = MayBeGeneral ? $" + 0.2*u{_random.Next(_axes.Length)} + gust + 0.1*wall" : "";
        return $"({gain}u{axis} + load*({Formula()}){coupling})/mass + 0.1*({Formula()})";
    }

    private string Formula() =>
        RandomFormula.Create(_random, [.. _axes.SelectMany(i => new[] { $"x{i}", $"v{i}" })], 1).Text;

    private string Each(Func<int, string> entry) => string.Join(", ", _axes.Select(entry));

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Number(double low, double high) =>
        (low + (_random.NextDouble() * (high - low))).ToString("0.##", CultureInfo.InvariantCulture);
}
