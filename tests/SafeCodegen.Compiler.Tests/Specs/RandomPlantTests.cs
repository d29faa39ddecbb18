using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Tests.Specs;

/// <summary>
/// Matched plants are drawn as numbers, printed as equations in several arrangements, and must come back with the same
/// dynamics.
/// </summary>
public class RandomPlantTests
{
    private static readonly (string Text, Func<double[], double> Value)[] Shapes =
    [
        ("x0", x => x[0]), ("1", _ => 1), ("(x0 - x1)", x => x[0] - x[1]), ("sin(x1)", x => Math.Sin(x[1])), ("x0*abs(x1)", x => x[0] * Math.Abs(x[1])),
        ("(x0 + 1)^2", x => Math.Pow(x[0] + 1, 2)), ("x1/(2 + x0^2)", x => x[1] / (2 + (x[0] * x[0]))),
    ];

    private static readonly (string Text, Func<double[], double> Value)[] Coefficients =
    [
        ("p0", p => p[0]), ("p1/p2", p => p[1] / p[2]), ("1/(p0*p1^2)", p => 1 / (p[0] * p[1] * p[1])), ("(p0 + p2)", p => p[0] + p[2]),
        ("p2/(p1 + p2)", p => p[2] / (p[1] + p[2])), ("sqrt(p1)*pi", p => Math.Sqrt(p[1]) * Math.PI), ("2", _ => 2),
    ];

    [Fact]
    public void A_matched_plant_comes_back_from_its_equations()
    {
        for (var seed = 0; seed < 100; seed++) Check(new Random(seed));
    }

    private static void Check(Random random)
    {
        var (n, m) = (random.Next(2, 6), random.Next(1, 4));
        var a = Many(n, _ => Many(n, _ => random.Next(3) == 0 ? random.Next(-3, 4) : 0));
        var b = Many(n, i => Many(m, j => i == (j + 1) % n ? 1 + j : random.Next(3) == 0 ? random.Next(-2, 3) : 0));
        var gains = Many(m, _ => (Sign: random.Next(2) * 2 - 1, Size: Pick(Coefficients)));
        var terms = Many(m, _ => Many(random.Next(4), _ => (Scale: random.Next(-3, 4), Coefficient: Pick(Coefficients), Shape: Pick(Shapes))));
        var text = "name: Drawn\nsample_time: 1\nunknowns: {p0: [0.5, 2], p1: [0.5, 2], p2: [0.5, 2]}\n"
            + $"states: {{{string.Join(", ", Many(n, i => $"x{i}: [-1, 1]"))}}}\ninputs: [{string.Join(", ", Many(m, j => $"u{j}"))}]\ndynamics:\n"
            + string.Concat(Many(n, i => $"  x{i}: {Print(i)}\n"));

        var (spec, diagnostics) = SpecReading.Read(text);
        Assert.True(spec is not null, text + string.Join('\n', diagnostics.Select(found => found.Format("spec"))));
        var matched = Assert.IsType<MatchedSpec>(Matcher.Find(spec).Spec).Matched;
        for (var trial = 0; trial < 6; trial++)
        {
            var (x, u) = (Many(n, _ => random.NextDouble() * 2 - 1), Many(m, _ => random.NextDouble() * 2 - 1));
            var p = Many(3, _ => trial < 3 ? 0.5 + (1.5 * random.Next(2)) : 0.5 + (1.5 * random.NextDouble()));
            var pushes = Many(m, j => (gains[j].Sign * gains[j].Size.Value(p) * u[j])
                + terms[j].Sum(term => term.Scale * term.Coefficient.Value(p) * term.Shape.Value(x)));
            var expected = Many(n, i => a[i].Zip(x, (entry, value) => entry * value).Sum()
                + b[i].Zip(pushes, (entry, push) => entry * push).Sum());
            Assert.Equal(expected, Derivatives(matched, x, u, p), (left, right) => Math.Abs(left - right) < 1e-9);
        }

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];

        string Print(int i)
        {
            var pushes = Enumerable.Range(0, m).SelectMany(j =>
            {
                string[] parts = [$"{Signed(gains[j].Sign)}*u{j}*{gains[j].Size.Text}",
                    .. terms[j].Select(term => $"{Signed(term.Scale)}*{term.Shape.Text}*{term.Coefficient.Text}")];
                return random.Next(2) == 0
                    ? [$"{Signed(b[i][j])}*({Shuffled(parts)})"]
                    : parts.Select(part => $"{part}*{Signed(b[i][j])}");
            });
            string[] all = [.. Many(n, j => $"{Signed(a[i][j])}*x{j}"), .. pushes];
            var divisor = Pick(["1", "p2", "(p0 + 3*p1)"]);
            return $"({Shuffled([.. all.Select(part => $"{divisor}*{part}")])})/{divisor}";
        }

        string Shuffled(string[] parts) => string.Join(" + ", parts.OrderBy(_ => random.Next()));
    }

    /// <summary>Ax + B(Λu − Fθ − d), checking on the way that θ and λ lie in their derived ranges.</summary>
    private static double[] Derivatives(MatchedForm plant, double[] x, double[] u, double[] unknowns)
    {
        Assert.All(plant.Lambda, gain => Assert.True(gain.Range.Low > 0));
        var (theta, lambda) = (plant.Theta.Select(Estimate).ToList(), plant.Lambda.Select(Estimate).ToList());
        var pushes = Many(u.Length, j => (lambda[j] * u[j]) - Dot(plant.F[j], theta) - OfState(plant.KnownTerm[j]));
        return Many(x.Length, i => Dot(plant.A.Value[i], x) + Dot(plant.B.Value[i], pushes));

        double OfState(Expr entry) => entry.Evaluate(symbol => symbol.Role == SymbolRole.State ? x[symbol.Index] : double.NaN);

        double Dot(IEnumerable<Expr> row, IEnumerable<double> values) => row.Zip(values, (entry, value) => OfState(entry) * value).Sum();

        double Estimate(EstimateSpec estimate)
        {
            var value = estimate.Definition.Evaluate(symbol => unknowns[symbol.Index]);
            var rounding = 1e-14 * Math.Abs(value);
            Assert.InRange(value, estimate.Range.Low - rounding, estimate.Range.High + rounding);
            return value;
        }
    }

    private static string Signed(int value) => FormattableString.Invariant($"({value})");

    private static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
}
