using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Laws;

/// <summary>
/// From random states, a step gives the optimum of its method's problem and makes its updates, as
/// <see cref="WrittenLaw"/> states them.
/// </summary>
public class WrittenLawTests
{
    private const string Triangle = "{inequalities: [drag + slope <= 0.8, slope - drag >= -1]}";

    private static readonly string OneSided = Specs.Rover.WithInputs("{left: [-4, inf], right: [-inf, 3]}");

    private static readonly Dictionary<string, string> Cases = new()
    {
        ["rover"] = Specs.Rover,
        ["rover, plain and unrelaxed"] = Specs.Rover.Edit("relax: {inner: 0.1, outer: 0.9}", "relax: none\n  sampling: plain"),
        ["rover, no limits"] = Specs.Rover.WithInputs("[left, right]"),
        ["rover, polytope"] = Specs.Rover.WithThetaSet(Triangle),
        ["known gain"] = Specs.RoverWithKnownGain,
        ["known gain, unrelaxed"] = Specs.RoverWithKnownGain.Edit("relax: {inner: 0.1, outer: 0.9}", "relax: none"),
        ["known gain, polytope"] = Specs.RoverWithKnownGain.WithThetaSet(Triangle),
        ["lift"] = Specs.Lift,
        ["rover, one-sided limits"] = OneSided,
        ["separate"] = Separate(Specs.Rover),
        ["separate, no limits"] = Separate(Specs.Rover.WithInputs("[left, right]")),
        ["separate, one-sided limits"] = Separate(OneSided),
        ["separate, polytope"] = Separate(Specs.Rover.WithThetaSet(Triangle)),
    };

    [Theory]
    [InlineData("rover", ControlMethod.Ebsf)]
    [InlineData("rover", ControlMethod.Acbf)]
    [InlineData("rover", ControlMethod.Racbf)]
    [InlineData("rover", ControlMethod.Ideal)]
    [InlineData("rover, plain and unrelaxed", ControlMethod.Ebsf)]
    [InlineData("rover, no limits", ControlMethod.Ebsf)]
    [InlineData("rover, polytope", ControlMethod.Ebsf)]
    [InlineData("known gain", ControlMethod.Ebsb)]
    [InlineData("known gain, unrelaxed", ControlMethod.Ebsb)]
    [InlineData("known gain, polytope", ControlMethod.Ebsb)]
    [InlineData("lift", ControlMethod.Ebsf)]
    [InlineData("lift", ControlMethod.Racbf)]
    [InlineData("rover, one-sided limits", ControlMethod.Ebsf)]
    [InlineData("separate", ControlMethod.Ebsf)]
    [InlineData("separate", ControlMethod.Ideal)]
    [InlineData("separate, no limits", ControlMethod.Ebsf)]
    [InlineData("separate, one-sided limits", ControlMethod.Ebsf)]
    [InlineData("separate, polytope", ControlMethod.Ebsf)]
    public void A_step_is_the_written_law(string spec, ControlMethod method)
    {
        var built = Built.From(Cases[spec], method);
        var (controller, plant, random) = (built.Controller(), ((MatchedSpec)built.Design.Spec).Matched, new Random(3));
        var termCount = built.Design.Chains.Sum(chain => chain.Barrier?.Table?.Rows.RowCount ?? 1);
        int?[] terms = built.Design.Choice.Combine == Compiler.Model.Combination.Softmin
            ? [null]
            : [.. Enumerable.Range(0, termCount).Cast<int?>()];
        var constrained = 0;
        for (var run = 0; run < (terms.Length == 1 ? 80 : 20); run++)
        {
            controller.Reset();
            var state = built.Design.Spec.States
                .Select(entry => 0.8 * random.Between(entry.Range.Low, entry.Range.High)).ToArray();
            var input = built.Design.Spec.Inputs.Select(entry => Math.Max(0, entry.Limits?.Low ?? 0)).ToArray();
            var safety = (Theta: plant.Theta.Select(theta => theta.Guess).ToArray(),
                Lambda: plant.Lambda.Select(lambda => lambda.Guess).ToArray());
            for (var step = 0; step < 3; step++)
            {
                state = [.. state.Zip(random.Point(state.Length, 0.1), (a, b) => a + b)];
                var laws = terms
                    .Select(term => new WrittenLaw(built.Design, term, controller, state, step == 0, [.. input], safety)).ToList();
                var law = laws[0];
                var wish = random.Point(input.Length, 8);
                var status = controller.Step(state, wish, input);
                var reference = controller.Reference.ToArray();
                AssertClose(law.Input(reference), input, 1e-9);
                AssertOptimal(built, laws, wish, reference, status, random);
                if (Math.Abs(laws.Min(each => each.Slack(reference))) < 1e-5 && status.HasFlag(StepStatus.Modified))
                {
                    constrained++;
                    if (method is ControlMethod.Ebsf or ControlMethod.Ebsb)
                        AssertClose(laws.Max(each => each.Caution), controller.Caution, 1e-6);
                }

                var next = law.Next(reference);
                var theta = Clamp(next.Theta, plant.Theta);
                AssertClose(next.Model, controller.ReferenceState.ToArray(), 1e-9);
                AssertClose(Clamp(next.Lambda, plant.Lambda), controller.LambdaEstimate.ToArray(), 1e-9);
                AssertClose(theta, controller.ThetaEstimate.ToArray(), 1e-9);
                safety = (Clamp(next.SafetyTheta, plant.Theta), Clamp(next.SafetyLambda, plant.Lambda));
            }
        }

        Assert.InRange(constrained, 10, 240);
    }

    [Theory]
    [InlineData(Triangle, false)]
    [InlineData(Triangle, true)]
    [InlineData(Specs.Ellipsoid, false)]
    [InlineData(Specs.Ellipsoid, true)]
    public void Estimates_that_are_pushed_outwards_stay_on_the_set(string set, bool smid)
    {
        var controller = Built.From(Specs.Rover.WithThetaSet(set), smid: smid).Controller();
        var (random, input, nearest) = (new Random(4), new double[2], double.MaxValue);
        for (var step = 0; step < 2000; step++)
        {
            controller.Step(random.Point(4, 3), [0, 0], input);
            var (drag, slope) = (controller.ThetaEstimate[0], controller.ThetaEstimate[1]);
            var room = set == Triangle
                ? Math.Min(0.8 - drag - slope, slope - drag + 1)
                : 1 - Math.Pow((drag - 0.5) / 0.4, 2) - Math.Pow(slope / 0.9, 2);
            nearest = Math.Min(nearest, room);
        }

        Assert.Equal(0, nearest, 1e-9);
    }

    private static string Separate(string spec) => spec.Edit("method: ebsf", "method: ebsf\n  combine: separate");

    private static double[] Clamp(double[] values, IReadOnlyList<EstimateSpec> box) =>
        [.. values.Select((value, i) => Math.Clamp(value, box[i].Range.Low, box[i].Range.High))];

    // The problem is convex, so a point that no neighbour beats is the optimum.
    private static void AssertOptimal(
        Built built, List<WrittenLaw> laws, double[] wish, double[] reference, StepStatus status, Random random)
    {
        var slack = Slack(reference);
        var tolerance = 1e-6 * (1 + reference.Sum(Math.Abs));
        var infeasible = status.HasFlag(StepStatus.Infeasible);
        Assert.True(infeasible ? slack < tolerance : slack > -tolerance, $"The slack is {slack} with status {status}.");
        Assert.Equal(!status.HasFlag(StepStatus.Modified), Distance(reference) < 1e-9 && !infeasible);
        for (var trial = 0; trial < 40; trial++)
        {
            double[] other = [.. reference.Zip(random.Point(wish.Length, trial % 2 == 0 ? 1 : 0.02), (a, b) => a + b)];
            var inputs = laws[0].Input(other).Zip(built.Design.Spec.Inputs);
            if (!inputs.All(pair => pair.Second.Limits?.Contains(pair.First) ?? true)) continue;
            var isAsSafe = Slack(other) >= Math.Max(0, slack > tolerance ? 0 : slack);

            // Constraints that conflict are weighed by their authority, so there the least slack alone need not be the best.
            var best = laws.Count == 1 ? slack : 0;
            if (infeasible) Assert.True(Slack(other) <= best + tolerance, "Another input comes closer to being safe.");
            else if (isAsSafe) Assert.True(Distance(other) >= Distance(reference) - 1e-6, "A safe reference is nearer to the wish.");
        }

        double Slack(double[] r) => laws.Min(law => law.Slack(r));

        double Distance(double[] r) => Math.Sqrt(r.Zip(wish, (a, b) => (a - b) * (a - b)).Sum());
    }
}
