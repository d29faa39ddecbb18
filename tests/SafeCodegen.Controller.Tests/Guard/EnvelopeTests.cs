using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Model;
using static System.FormattableString;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>The bounds that let a step pass over a far barrier, against integrated samples and closed forms.</summary>
public class EnvelopeTests
{
    private const int Substeps = 16;

    public static TheoryData<string> Plants => ["swing", "convoy", "arm", "rover", "0", "2", "3", "7", "8", "9"];

    [Theory]
    [MemberData(nameof(Plants))]
    public void No_sample_that_it_covers_has_a_rate_outside_its_bounds(string plant)
    {
        var (design, random) = (DesignOf(plant), new Random(1));
        for (var trial = 0; trial < 300; trial++)
        {
            var sample = new TrueSample(design, Measurement(design, random), row: [], random);
            for (var substep = 0; substep <= Substeps; substep++)
            {
                var rates = sample.Advance();
                Assert.All(rates.Zip(design.Envelope!.Rates),
                    pair => Assert.InRange(pair.First, pair.Second.Low, pair.Second.High));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Plants))]
    public void A_barrier_that_is_just_clear_lasts_the_sample(string plant) =>
        Assert.InRange(LeastLink(DesignOf(plant), shareOfClearance: 1), 0, double.MaxValue);

    [Theory]
    [InlineData("swing")]
    [InlineData("rover")]
    public void So_it_does_from_a_wider_set_and_for_a_longer_hold(string plant)
    {
        var plain = DesignOf(plant);
        var design = new GuardDesign(
            plain.Spec,
            [.. plain.Chains.Select(chain => chain.Chain)],
            new([.. plain.Start.Radii.Select(radius => radius + 0.02)]),
            plain.Timing with { Duration = 3 * plain.Timing.Period },
            CancellationToken.None);
        Assert.InRange(LeastLink(design, shareOfClearance: 1), 0, double.MaxValue);
    }

    [Theory]
    [InlineData("swing")]
    [InlineData("convoy")]
    public void With_half_the_clearance_it_does_not(string plant) =>
        Assert.InRange(LeastLink(DesignOf(plant), shareOfClearance: 0.5), double.MinValue, -1e-6);

    /// <summary>
    /// At a speed of 2, ψ = (x − centre)² − 1 can reach 0 in a sample from up to (1 + 2Δt)² − 1. Its steepest fall
    /// anywhere in the ranges would ask for some 50 times that.
    /// </summary>
    [Theory]
    [InlineData("constants: {centre: 3}", 0.01)]
    [InlineData("constants: {centre: 3}", 0.1)]
    [InlineData("parameters: {centre: {value: 3, range: [-20, 20]} }", 0.01)]
    public void The_safe_height_of_a_distance_is_near_the_exact_one(string centre, double sampleTime)
    {
        var design = DesignOf(Invariant($$"""
            name: Post
            sample_time: {{sampleTime}}
            states: {x: {range: [-50, 50], enforce: false} }
            inputs: {u: [-2, 2]}
            {{centre}}
            dynamics: {x: u}
            barriers: {post: (x - centre)^2 >= 1}
            controller: {method: cbf}
            """));
        var height = LinkFall.SafeHeight(
            design.Plant,
            design.Chains[0].Chain,
            sampleTime,
            symbol => design.Spec.RangeOf(symbol).ToInterval(),
            new(10_000_000, CancellationToken.None));
        var exact = Math.Pow(1 + (2 * sampleTime), 2) - 1;
        Assert.InRange(height, exact, 1.5 * exact);
    }

    private static GuardDesign DesignOf(string plant)
    {
        var text = int.TryParse(plant, out var seed) ? RandomGuardedPlant.Draw(seed)
            : plant.Contains('\n', StringComparison.Ordinal) ? plant
            : Repository.SpecText(plant);
        return SpecCompiler.Compile(text, new()).Design!.Guard!.Design!;
    }

    /// <summary>An end, two times in three.</summary>
    private static double Extreme(Interval range, Random random) =>
        range.At(random.Next(3) switch { 0 => 0, 1 => 1, _ => random.NextDouble() });

    private static double[] Measurement(GuardDesign design, Random random) =>
        [.. design.Envelope!.Measured.Select(range => Extreme(range, random))];

    /// <summary>The least true link in samples whose measurement has just the clearance, found by bisection.</summary>
    private static double LeastLink(GuardDesign design, double shareOfClearance)
    {
        var (random, least) = (new Random(2), double.PositiveInfinity);
        foreach (var (chain, clearances) in design.Chains.Zip(design.Clearances).Where(pair => pair.Second is not null))
        {
            for (var trial = 0; trial < 100; trial++)
            {
                var (row, seed) = (chain.Rows[random.Next(chain.Rows.Count)], random.Next());
                var (far, near) = (Measurement(design, random), Measurement(design, random));
                var probe = new TrueSample(design, far, row, new(seed));
                if (!IsFar(far) || IsFar(near)) continue;
                for (var halving = 0; halving < 20; halving++)
                {
                    double[] middle = [.. far.Zip(near, (a, b) => (a + b) / 2)];
                    (far, near) = IsFar(middle) ? (middle, near) : (far, middle);
                }

                var sample = new TrueSample(design, far, row, new(seed));
                for (var substep = 0; substep <= Substeps; substep++, sample.Advance())
                    least = Math.Min(least, chain.Chain.Links.Min(sample.ValueOf));

                bool IsFar(double[] measured) => chain.Chain.Links.Zip(clearances!)
                    .All(link => probe.AsMeasured(link.First, measured) >= shareOfClearance * link.Second);
            }
        }

        return least;
    }

    /// <summary>One plant, input, sensor error and wrong estimate, moved by Euler's method.</summary>
    private sealed class TrueSample
    {
        private readonly Spec _spec;
        private readonly Dictionary<SymbolRole, double[]> _values;
        private readonly double[] _estimates;
        private readonly double _duration;

        public TrueSample(GuardDesign design, double[] measured, IReadOnlyList<double> row, Random random)
        {
            var spec = _spec = design.Spec;
            _duration = design.Timing.Duration;
            _estimates = Draw(spec.Plant.Unknowns.Select(unknown => unknown.Range));
            _values = new()
            {
                [SymbolRole.State] = [.. measured.Zip(
                    design.Start.Radii, (value, radius) => value + Extreme(new(-radius, radius), random))],
                [SymbolRole.Input] = [.. design.Envelope!.Inputs.Select(range => Extreme(range, random))],
                [SymbolRole.Unknown] = Draw(spec.Plant.Unknowns.Select(unknown => unknown.Range)),
                [SymbolRole.Disturbance] = Draw(spec.Plant.Disturbances.Select(disturbance => disturbance.Range)),
                [SymbolRole.Parameter] = Draw(spec.Parameters.Select(parameter => parameter.Range)),
                [SymbolRole.Column] = [.. row],
            };
            Table = design.Chains.Select(chain => chain.Table)
                .FirstOrDefault(table => table?.Rows.Rows.Contains(row) == true);

            double[] Draw(IEnumerable<ValueRange> ranges) =>
                [.. ranges.Select(range => Extreme(range.ToInterval(), random))];
        }

        private BarrierTable? Table { get; }

        public double ValueOf(Expr value) => value.Evaluate(symbol => _values[symbol.Role][symbol.Index]);

        public double AsMeasured(Expr value, double[] measured) => value.Evaluate(symbol => (symbol.Role switch
        {
            SymbolRole.State => measured,
            SymbolRole.Unknown => _estimates,
            _ => _values[symbol.Role],
        })[symbol.Index]);

        /// <summary>Gives the states' rates before the move.</summary>
        public double[] Advance()
        {
            double[] rates = [.. _spec.Plant.Derivatives.Select(ValueOf)];
            Move(SymbolRole.State, rates);
            Move(SymbolRole.Parameter, [.. _spec.Parameters.Select(parameter => RateOf(parameter.Rate))]);
            Move(SymbolRole.Column, [.. Table?.Columns.Select(column => RateOf(column.Rate)) ?? []]);
            return rates;
        }

        private double RateOf(Symbol? rate) => rate is null ? 0 : ValueOf(rate);

        private void Move(SymbolRole role, double[] rates)
        {
            for (var i = 0; i < rates.Length; i++) _values[role][i] += _duration / Substeps * rates[i];
        }
    }
}
