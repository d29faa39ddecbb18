using MathNet.Numerics.LinearAlgebra;
using Point = System.Collections.Generic.Dictionary<string, double>;

namespace SafeCodegen.Compiler.Tests.Analysis;

/// <summary>
/// A plant known both as text and as functions: joints q with speeds w, an unknown load, a disturbance and a moving
/// wall.
/// </summary>
internal sealed class RandomMechanism
{
    public const double Alpha = 3;

    private readonly Random _random;
    private readonly int[] _joints;
    private readonly Term[][] _mass;
    private readonly Term[][] _gains;
    private readonly Term[] _forces;

    public RandomMechanism(Random random, int joints)
    {
        (_random, _joints) = (random, [.. Enumerable.Range(0, joints)]);

        // A heavy diagonal keeps the mass matrix regular.
        var heavy = new Term($"{4 * joints} + load", point => (4 * joints) + point["load"]);
        _mass = Each(i => Each(j => i == j ? heavy.Plus(Bounded()) : random.Next(4) == 0 ? new("0", _ => 0) : Bounded()));
        _gains = Each(i =>
            Each(j => i == j ? Bounded().Plus(new("5", _ => 5)) : random.Next(3) == 0 ? Bounded() : new("0", _ => 0)));
        _forces = Each(_ => Force().Plus(Force()));

        string[] equations = [.. Each(i => i % 2 == 0 ? $"q{i}' = w{i}" : $"2*w{i} = 2*q{i}'"), .. Each(Balance)];
        var states = _joints.SelectMany(i => new[] { $"q{i}", $"w{i}" })
            .Select(name => name + ": {range: [-1, 1], enforce: false}");
        Text = $$"""
            name: Drawn
            sample_time: 0.01
            states: { {{string.Join(", ", states)}} }
            inputs: [{{string.Join(", ", Each(j => $"u{j}"))}}]
            unknowns: {load: [0.5, 2]}
            disturbances: {gust: [-1, 1]}
            parameters: {wall: {range: [-1, 1], rate: pace}, pace: {range: [-1, 1], rate: surge}, surge: [-1, 1]}
            dynamics: [{{string.Join(", ", equations.OrderBy(_ => random.Next()))}}]
            barriers:
              position: {keep: sin(q0) + q{{joints - 1}}^2 <= wall, alpha: 3}
              speed: w0^2 + pace*q0 <= 1
            """;
    }

    public string Text { get; }

    public Point Draw()
    {
        var names = _joints.SelectMany(i => new[] { $"q{i}", $"w{i}", $"u{i}" }).Concat(["gust", "wall", "pace", "surge"]);
        return new(names.ToDictionary(name => name, _ => (2 * _random.NextDouble()) - 1))
        {
            ["load"] = 0.5 + _random.NextDouble(),
        };
    }

    /// <summary>The time derivative of all that moves, by a numeric solve.</summary>
    public Point Rates(Point point)
    {
        var mass = Matrix<double>.Build.DenseOfRowArrays(Each(i => Each(j => _mass[i][j].At(point))));
        var pushes = Each(i => _joints.Sum(j => _gains[i][j].At(point) * point[$"u{j}"]) - _forces[i].At(point));
        var accelerations = mass.Solve(Vector<double>.Build.Dense(pushes));
        var rates = new Point { ["wall"] = point["pace"], ["pace"] = point["surge"] };
        foreach (var i in _joints) (rates[$"q{i}"], rates[$"w{i}"]) = (point[$"w{i}"], accelerations[i]);
        return rates;
    }

    private T[] Each<T>(Func<int, T> make) => [.. _joints.Select(make)];

    private string Balance(int i)
    {
        var inertia = Each(j => $"({_mass[i][j].Text})*" + (_random.Next(2) == 0 ? $"w{j}'" : $"q{j}''"));
        var push = Each(j => $"({_gains[i][j].Text})*u{j}");
        return $"{string.Join(" + ", inertia)} + {_forces[i].Text} = {string.Join(" + ", push)}";
    }

    /// <summary>At most 3 in size.</summary>
    private Term Bounded()
    {
        var (a, b) = ($"q{_random.Next(_joints.Length)}", $"q{_random.Next(_joints.Length)}");
        return _random.Next(4) switch
        {
            0 => new($"cos({a} + {b})", point => Math.Cos(point[a] + point[b])),
            1 => new($"(1 + load)*sin({a})", point => (1 + point["load"]) * Math.Sin(point[a])),
            2 => new($"atan2({a}, 2 + {b})/load", point => Math.Atan2(point[a], 2 + point[b]) / point["load"]),
            _ => new("1.5", _ => 1.5),
        };
    }

    private Term Force()
    {
        var (i, j, factor) = (_random.Next(_joints.Length), _random.Next(_joints.Length), Bounded());
        return new(
            $"{factor.Text}*q{i}'*w{j} + (load - 1)^2*gust + pace",
            point => (factor.At(point) * point[$"w{i}"] * point[$"w{j}"])
                + (Math.Pow(point["load"] - 1, 2) * point["gust"]) + point["pace"]);
    }

    private sealed record Term(string Text, Func<Point, double> At)
    {
        public Term Plus(Term other) => new($"{Text} + {other.Text}", point => At(point) + other.At(point));
    }
}
