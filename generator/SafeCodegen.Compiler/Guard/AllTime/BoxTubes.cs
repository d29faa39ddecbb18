using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The guard's tubes and enclosures at build time. Each holds the one that a step would compute from any start inside
/// its own.
/// </summary>
internal sealed class BoxTubes(GuardDesign design, WorkBudget budget)
{
    private const int MostContractions = 12, SampledStates = 9;

    /// <summary>A tube is narrow enough once no rate is more than this many times wider than it can get.</summary>
    private const double Narrow = 1.5;

    /// <summary>More than a literal adds to a range, as a share of its width.</summary>
    private const double LiteralSlack = 2e-4;

    private readonly OuterArithmetic _rates = new(design.Plant, design.Plant.Rates);
    private readonly Interval[][] _constants =
        [.. design.ConstantRanges.Select(ranges => ranges.Select(AsEmitted).ToArray())];

    /// <summary>The fewest contractions after which a typical tube is about as narrow as it can get.</summary>
    public static int ContractionsFor(GuardDesign design)
    {
        if (design.Envelope is null) return 1;
        var tubes = new BoxTubes(design, new(long.MaxValue, CancellationToken.None));
        var (sampler, spec) = (new Sampler(), design.Spec);
        var needed = Enumerable.Range(0, SampledStates).Select(_ =>
        {
            var state = sampler.Inside(Domain.StateBox(spec));
            var inputs = Attempt.First.Around(sampler.Inside([.. design.Envelope.Inputs]), design);
            var steps = tubes.Contract(tubes.StartAt(state), inputs).Take(MostContractions);
            var rates = steps.Select(step => step.Rates).ToList();
            var last = rates[rates.Count - 1];
            return 1 + rates.FindIndex(found => !found.Where((rate, i) => rate.Width > Narrow * last[i].Width).Any());
        });
        return needed.OrderBy(count => count).ElementAt(SampledStates / 2);
    }

    /// <summary>X₀ for a measurement, with the parameters as written.</summary>
    public Interval[] StartAt(IReadOnlyList<double> state) => [.. design.Plant.Coordinates.Select((symbol, i) =>
    {
        var error = design.Plant.ErrorOf(i);
        var measured = design.Spec.ValueAsWritten(symbol, state, row: []);
        return OuterArithmetic.Widened(measured + new Interval(-error, error));
    })];

    /// <summary>For a start and inputs in the envelope: the last tube on which the guard encloses the plant.</summary>
    public Interval[] Tube(Interval[] start, Interval[] inputs)
    {
        if (design.Plant.IntegrationOrder is null)
            return Contract(start, inputs).ElementAt(design.Contractions - 1).Tube;

        // Each pass settles the next coordinates of the order, and a pass that changes nothing has settled all.
        var tube = start;
        while (true)
        {
            var next = Swept(start, RatesOver(tube, inputs));
            if (next.SequenceEqual(tube)) return tube;
            tube = next;
        }
    }

    /// <summary>Guesses a tube as a step does outside the envelope. Null where none is found.</summary>
    public Interval[]? Search(Interval[] start, Interval[] inputs)
    {
        var tube = start;
        for (var guess = 0; guess < TubeRoutines.GuessesFor(tube.Length); guess++)
        {
            var next = Swept(start, RatesOver(tube, inputs));
            if (Envelope.IsStrictlyInside(next, tube)) return tube;
            tube = Array.ConvertAll(next, side => side + (TubeRoutines.Inflation * side.Width * new Interval(-1, 1)));
        }

        return null;
    }

    /// <summary>The hull over the cells.</summary>
    /// <param name="others">The range of a symbol that is no constant.</param>
    public Interval[] Enclose(OuterArithmetic values, Func<Symbol, Interval> others)
    {
        budget.Spend((long)values.Cost * design.Cells.Count);
        return Enumerable.Range(0, design.Cells.Count)
            .Select(cell => values.Run(symbol => symbol.Role == SymbolRole.Auxiliary
                ? _constants[symbol.Index][cell % _constants[symbol.Index].Length]
                : others(symbol)))
            .Aggregate((a, b) => [.. a.Zip(b, Interval.Hull)]);
    }

    public Interval Swept(Interval start, Interval rate) =>
        OuterArithmetic.Widened(Envelope.Swept(start, design.Spec, rate));

    private static Interval AsEmitted(Interval range) =>
        OuterArithmetic.Widened(range + new Interval(-LiteralSlack * range.Width, LiteralSlack * range.Width));

    private Interval[] Swept(Interval[] start, IEnumerable<Interval> rates) => [.. start.Zip(rates, Swept)];

    private Interval[] RatesOver(Interval[] tube, Interval[] inputs) => Enclose(_rates, symbol =>
        symbol.Role == SymbolRole.Input
            ? OuterArithmetic.Widened(inputs[symbol.Index])
            : tube[design.Plant.CoordinateOf(symbol)]);

    /// <summary>Each tube in turn, with the rates on it.</summary>
    private IEnumerable<(Interval[] Tube, Interval[] Rates)> Contract(Interval[] start, Interval[] inputs)
    {
        var tube = Swept(start, design.Envelope!.Rates.Select(AsEmitted));
        while (true)
        {
            var rates = RatesOver(tube, inputs);
            yield return (tube, rates);
            var next = Swept(start, rates);
            tube = [.. tube.Zip(next, (side, within) => new Interval(side.Clamp(within.Low), side.Clamp(within.High)))];
        }
    }
}
