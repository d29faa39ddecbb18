using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Tests.Specs;

namespace SafeCodegen.Compiler.Tests.Analysis;

/// <summary>
/// Mechanisms M(q, θ)·w' + c = G(q)·u are drawn as functions and printed as lists of equations. What the compiler
/// derives from the text must agree with a numeric solve of the functions, and with finite differences along that
/// motion.
/// </summary>
public class RandomMechanismTests
{
    private const double Step = 1e-5;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Solved_derivatives_and_chains_agree_with_numbers(int seed)
    {
        var random = new Random(seed);
        var mechanism = new RandomMechanism(random, joints: 1 + (seed % 6));
        var spec = SpecReading.Clean(mechanism.Text);
        var bag = new DiagnosticBag();
        var chains = new ChainBuilder(spec, bag, CancellationToken.None).Build();
        Assert.Empty(bag.ToList().Select(found => found.Format(mechanism.Text)));
        Assert.Equal([2, 1], chains.Select(chain => chain.RelativeDegree));

        for (var trial = 0; trial < 3; trial++)
        {
            var point = mechanism.Draw();
            var rates = mechanism.Rates(point);
            var inputs = spec.Inputs.Select(input => input.Symbol).ToList();
            foreach (var (state, i) in spec.States.Select((state, i) => (state.Name, i)))
            {
                AssertClose(rates[state], At(spec.Plant.Derivatives[i], point), 1e-10);
                AssertClose(rates[state],
                    At(spec.Plant.Drift[i] + spec.Graph.Dot(spec.Plant.InputMatrix[i], inputs), point), 1e-10);
            }

            var first = chains[0].Links[0];
            AssertClose(Along(first, point, rates) + (RandomMechanism.Alpha * At(first, point)),
                At(chains[0].LastLink, point), 1e-6);
            foreach (var chain in chains)
            {
                var expected = Along(chain.LastLink, point, rates);
                AssertClose(expected, At(chain.Drift + spec.Graph.Dot(chain.InputGains, inputs), point), 1e-6);
                AssertClose(expected,
                    At(chain.ExplicitRate + spec.Graph.Dot(chain.Gradient, spec.Plant.Derivatives), point), 1e-6);
            }
        }
    }

    private static double At(Expr value, Dictionary<string, double> point) => value.Evaluate(symbol => point[symbol.Name]);

    private static double Along(Expr value, Dictionary<string, double> point, Dictionary<string, double> rates)
    {
        return (After(Step) - After(-Step)) / (2 * Step);

        double After(double time) =>
            value.Evaluate(symbol => point[symbol.Name] + (time * rates.GetValueOrDefault(symbol.Name)));
    }

    private static void AssertClose(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * (1 + Math.Abs(expected)));
}
