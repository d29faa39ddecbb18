using SafeCodegen.Compiler;
using SafeCodegen.Controller.Tests.Guard;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests.Laws;

/// <summary>The guard's proof carries over to a fleet because its lanes do just what single controllers do.</summary>
public class GuardedFleetTests
{
    // Not a multiple of any vector's width.
    private const int Count = 7, Steps = 400;

    /// <summary>For a longer campaign, set GUARD_PLANTS. Some plants in a hundred then fail on the rounding of a sine or a table's row.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("GUARD_PLANTS", 10))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Lanes_equal_single_controllers_on_random_plants(int seed) =>
        Compare(RandomGuardedPlant.Draw(seed) + "\nscenario: {duration: 4}\n", seed);

    [Theory]
    [InlineData("arm")]
    [InlineData("carriage")]
    [InlineData("moving-obstacles")]
    [InlineData("rover")]
    [InlineData("swing")]
    public void Lanes_equal_single_controllers_on_examples(string name) => Compare(Repository.SpecText(name), seed: 0);

    [Fact]
    public void Lanes_equal_single_controllers_with_slews_and_a_ball() => Compare(Repository.CaseText("gripping-puck"), seed: 0);

    [Fact]
    public void Lanes_equal_single_controllers_with_a_smoothed_state() => Compare(Repository.CaseText("kart"), seed: 0);

    private static void Compare(string spec, int seed)
    {
        var built = Built.From(spec.WithFleet());
        Assert.Contains("IntervalLanes", built.Text(GeneratedKind.Fleet), StringComparison.Ordinal);

        // Sines and cosines round otherwise in lanes.
        var hasWaves = spec.Contains("sin(", StringComparison.Ordinal) || spec.Contains("cos(", StringComparison.Ordinal);
        var (fleet, random) = (new Fleet(built, Count), new Random(seed));
        var filter = fleet.Method("Filter");
        var isProved = built.TypeOf(GeneratedKind.Fleet).GetMethod("IsProvedOf")!.CreateDelegate<Func<int, int, bool>>((object)fleet.Instance);
        var singles = Enumerable.Range(0, Count).Select(_ => built.Controller()).ToArray();
        var runs = Enumerable.Range(0, Count).Select(k => HostileSamples(built, k)).ToArray();
        var (inputCount, seen) = (singles[0].Info.Inputs.Count, new HashSet<StepStatus>());
        for (var step = 0; step < Steps; step++)
        {
            if (random.Next(60) == 0) ChangeSettings(built, fleet, singles, random);
            if (random.Next(20) == 0 && random.Next(Count) is var restarted)
            {
                singles[restarted].Reset();
                fleet.Instance.Reset(restarted);
            }

            var samples = runs.Select(run => run[step % run.Count]).ToArray();
            var states = samples.Select(sample => Measure(sample.State, random)).ToArray();
            var nominals = samples.Select(sample => sample.Wish.ToArray()).ToArray();
            var expected = singles.Select(_ => new double[inputCount]).ToArray();
            var expectedStatuses = singles.Select((single, k) => single.Filter(states[k], nominals[k], expected[k])).ToArray();

            var (inputs, statuses) = (new double[Count * inputCount], new StepStatus[Count]);
            filter(Fleet.Interleave(states), Fleet.Interleave(nominals), inputs, statuses);
            Assert.Equal(expectedStatuses, statuses);
            if (hasWaves) Numbers.AssertClose(Fleet.Interleave(expected), inputs, 1e-9);
            else Assert.Equal(Fleet.Interleave(expected), inputs);
            seen.UnionWith(statuses);
            foreach (var barrier in Enumerable.Range(0, singles[0].Info.Margins.Count))
                Assert.Equal(singles.Select(single => single.IsProved(barrier)), singles.Select((_, k) => isProved(k, barrier)));
        }

        Assert.Equal(singles.Select(single => single.Contradictions), singles.Select((_, k) => (int)fleet.Instance.ContradictionsOf(k)));
        Assert.Contains(seen, status => status.HasFlag(StepStatus.Unproved));
        Assert.Contains(seen, status => status.HasFlag(StepStatus.Modified) && !status.HasFlag(StepStatus.Unproved));
    }

    private static List<Sample> HostileSamples(Built built, int seed)
    {
        var samples = new List<Sample>();
        Simulator.Run(built.Controller(), built.Scenario(), new() { Hostile = true, Seed = seed, OnSample = samples.Add });
        return samples;
    }

    /// <summary>Now and then not a number, or far off, so that some lanes are refused and some make every attempt.</summary>
    private static double[] Measure(IReadOnlyList<double> state, Random random) => random.Next(60) switch
    {
        0 => [double.NaN, .. state.Skip(1)],
        1 or 2 => [.. state.Select(value => (value * random.Between(1, 3)) + random.Between(-1, 1))],
        _ => [.. state],
    };

    private static void ChangeSettings(Built built, Fleet fleet, ISafeController[] singles, Random random)
    {
        double[] parameters = [.. built.Design.Spec.Parameters.Select(each => each.Value + random.Between(-0.1, 0.1))];
        built.TypeOf(GeneratedKind.Fleet).GetMethod("SetParameters")!.CreateDelegate<Setter>((object)fleet.Instance)(parameters);
        foreach (var single in singles) single.SetParameters(parameters);
        for (var index = 0; index < singles[0].Info.Tables.Count; index++)
        {
            BarrierRows[] tables = [fleet.Instance.Table(index), .. singles.Select(single => single.Table(index))];
            var row = random.Next(tables[0].Count);
            foreach (var table in tables) table.SetEnabled(row, !table.IsEnabled(row));
        }
    }

    private delegate void Setter(ReadOnlySpan<double> values);
}
