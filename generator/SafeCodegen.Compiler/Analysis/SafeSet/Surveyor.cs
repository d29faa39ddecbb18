using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Explores the safe set of a matched plant: how high h̄ gets, and where no input acts on it.</summary>
internal sealed class Surveyor(MatchedSpec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation)
{
    private const long PeakWork = 60_000_000, AuthorityWork = 250_000_000, BrakingWork = 60_000_000;
    private const int PeakStarts = 40;

    /// <summary>Past this, the search for h* takes longer than all the rest of a build.</summary>
    private const int ManyTerms = 500;

    /// <summary>The share of a sample over which the rate of h̄ is differenced.</summary>
    private const double Instant = 0.01;

    private readonly SafeSet _set = new(spec, chains, cancellation);
    private AuthoritySearch? _search;

    public int TermCount => _set.TermCount;

    /// <summary>The highest h̄ met at a state whose links all hold, where that is positive.</summary>
    /// <param name="softmin">μ. Where it is infinite, h̄ is the least term.</param>
    public Candidate? FindPeak(double softmin, IReadOnlyList<double>? hint)
    {
        var budget = new WorkBudget(PeakWork, cancellation);
        var sampler = new Sampler();
        var starts = Enumerable.Range(0, PeakStarts)
            .Select(_ => sampler.Inside(_set.Box))
            .Prepend(BranchAndBound.Centre(_set.Box));
        if (hint is not null) starts = starts.Prepend([.. _set.Box.Select((side, i) => side.Clamp(hint[i]))]);

        Candidate? best = null;
        var climb = new LocalSearch(Height, _set.Box, budget);
        climb.Best(starts, climbs: 3, iterations: 40);
        if (best is null) climb.Best(starts, climbs: PeakStarts, iterations: 200);
        return best;

        double Height(double[] state)
        {
            budget.Spend(_set.Cost);
            var height = _set.Evaluate(state, softmin);
            var shortfall = 0.0;
            foreach (var link in _set.Links) shortfall += Math.Min(link, 0);
            if (shortfall != 0) return Math.Min(height, 0) + shortfall;

            if (height > (best?.Value ?? 0) && !double.IsInfinity(height)) best = new([.. state], height);
            return height;
        }
    }

    /// <summary>Searches for h* below the peak, if there is one.</summary>
    /// <param name="isNeeded">False for a law that does not depend on h*. Among many terms it is then left unknown.</param>
    public SafeSetSurvey Survey(double softmin, Candidate? deepest, Candidate? peak, bool isNeeded = true)
    {
        var survey = new SafeSetSurvey(WitnessOf(deepest), WitnessOf(peak));
        if (peak is null || (!isNeeded && TermCount > ManyTerms)) return survey;

        _search = new(_set, softmin, peak, new(AuthorityWork, cancellation));
        var loss = _search.Run();
        var counted = loss is null ? [] : _set.ChainsThatCount(loss.Point, softmin);
        return survey with
        {
            AuthorityLoss = WitnessOf(loss),
            AuthorityLossChains = [.. counted.Select(chain => chains[chain].Name)],
            WasCutShort = _search.WasCutShort,
        };
    }

    /// <summary>
    /// After <see cref="Survey"/>: a state with h̄ up to a level at which no input acts on h̄, and the plant's own
    /// motion does not give h̄' ≥ δ − αh̄. The uncertainty acts through B, so it plays no part there.
    /// </summary>
    public Witness? FindStall(Matrix a, double softmin, double alpha, double delta, double level)
    {
        return WitnessOf(_search?.FindWhere(new(level, new(AuthorityWork / 2, cancellation), Excess)));

        double Excess(double[] state, double height)
        {
            var velocity = a.Apply(state);
            var time = Instant * spec.SampleTime.Value;
            var after = _set.Evaluate(Euclidean.Moved(state, time, velocity), softmin);
            var before = _set.Evaluate(Euclidean.Moved(state, -time, velocity), softmin);
            var rate = (after - before) / (2 * time);
            return height + ((rate - delta) / alpha);
        }
    }

    /// <inheritdoc cref="StepTravel.ByChain"/>
    public IReadOnlyList<double> MeasureStepTravel(Matrix a, Matrix b, Matrix gain) =>
        new StepTravel(spec, _set, a, b, gain).ByChain(chains.Count, cancellation);

    /// <inheritdoc cref="BrakingSearch.From"/>
    public IReadOnlyList<Braking?> MeasureBraking(Matrix a, Matrix b, Candidate inside) =>
        new BrakingSearch(spec, chains, _set, a, b, new(BrakingWork, cancellation)).From(inside.Point);

    private Witness? WitnessOf(Candidate? found)
    {
        if (found is null) return null;
        var rounded = found with { Value = Digits.Nearest(found.Value, 4) };
        return Witness.Of(rounded, spec.States.Select(state => state.Symbol), new Domain(spec, null));
    }
}
