using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Compiler.Algebra.Euclidean;
using static SafeCodegen.Compiler.Algebra.LocalSearch;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Searches for h*: the least h̄ in the safe set at which L_g h̄ = 0. It lands on that surface from many starts, then
/// walks down it by asking for ever lower levels of h̄. It can miss a lower point, so the true h* may be lower.
/// </summary>
/// <param name="peak">The largest h̄, which sets the scale.</param>
internal sealed class AuthoritySearch(SafeSet set, double softmin, Candidate peak, WorkBudget budget)
{
    private const int FewestStarts = 32, MostStarts = 300, FewestRoughDescents = 10, FineDescents = 2;
    private const double LandingShareOfWork = 0.4;

    /// <summary>The first and last steps of each kind of descent, as shares of the level reached.</summary>
    private const double RoughStep = 0.2, FineStep = 0.01, FinestStep = 2e-5;

    /// <summary>The share of the peak below which h̄ counts as 0.</summary>
    private const double Nothing = 1e-5;

    private readonly Sampler _sampler = new();
    private readonly AuthorityLanding _landing = new(set, softmin, peak.Value);

    /// <summary>With points as angles.</summary>
    private readonly List<Candidate> _landed = [];

    public bool WasCutShort { get; private set; }

    public Candidate? Run()
    {
        // Each term may hold a hollow of its own.
        var starts = Math.Min(FewestStarts + (2 * set.TermCount), MostStarts);
        var landingWork = budget.Part(LandingShareOfWork);
        _landed.AddRange(Lowest(Landings(starts, landingWork)));

        var hollows = _landed.Take(Math.Max(FewestRoughDescents, set.TermCount));
        var rough = Lowest(hollows.Select(found => Descend(found, RoughStep, FineStep))).Take(FineDescents);
        var best = Lowest(rough.Select(found => Descend(found, FineStep, FinestStep))).FirstOrDefault();

        WasCutShort = landingWork.IsSpent || budget.IsSpent;
        if (best is not null) _landed.Insert(0, best);
        return AsState(best);
    }

    /// <summary>After <see cref="Run"/>: a state with no authority that meets a target.</summary>
    public Candidate? FindWhere(LandingTarget target) => AsState(_landed
        .Concat(Landings(MostStarts, target.Work))
        .Select(found => _landing.From(found.Point, target, iterations: 40))
        .FirstOrDefault(found => found is not null));

    private static IEnumerable<Candidate> Lowest(IEnumerable<Candidate> all) => all.OrderBy(found => found.Value);

    private IEnumerable<Candidate> Landings(int starts, WorkBudget work)
    {
        var anywhere = new LandingTarget(double.PositiveInfinity, work);
        for (var index = 0; index < starts && !work.IsSpent; index++)
        {
            var start = index == 0 ? peak.Point : Start(index, work);
            if (_landing.From(AnglesOf(set.Box, start), anywhere, iterations: 25) is { } found) yield return found;
        }
    }

    private Candidate? AsState(Candidate? found) =>
        found is null ? null : new(PointAt(set.Box, found.Point), IsAboveZero(found) ? found.Value : 0);

    private bool IsAboveZero(Candidate found) => found.Value > Nothing * peak.Value;

    /// <summary>
    /// A random state, often drawn towards the peak because in many dimensions few states are safe. Most are then moved
    /// along B to where h̄ is highest: terms balance there, and elsewhere L_g h̄ is too flat for Newton's method.
    /// </summary>
    private double[] Start(int index, WorkBudget work)
    {
        var shareOfWay = index % 3 == 0 ? _sampler.Next() : 1;
        var state = Moved(peak.Point, shareOfWay, Moved(_sampler.Inside(set.Box), -1, peak.Point));
        if (index % 4 == 3) return state;

        var pushes = Array.ConvertAll(set.InputDirections, _ => new Interval(-1, 1));
        var climb = new LocalSearch(Height, pushes, work);
        return Pushed(climb.Best([new double[pushes.Length]], climbs: 1, iterations: 10 + (3 * pushes.Length)).Point);

        double[] Pushed(double[] push)
        {
            var pushed = state;
            for (var j = 0; j < push.Length; j++) pushed = Moved(pushed, push[j], set.InputDirections[j]);
            return pushed;
        }

        double Height(double[] push)
        {
            work.Spend(set.Cost + (push.Length * state.Length));
            return set.Evaluate(Pushed(push), softmin);
        }
    }

    /// <summary>The steps grow while they succeed, and shrink when they fail.</summary>
    private Candidate Descend(Candidate found, double step, double lastStep)
    {
        const int MostSteps = 60;
        const double Growth = 1.5, Shrinkage = 3, LargestStep = 0.9;
        for (var i = 0; i < MostSteps && step > lastStep && IsAboveZero(found) && !budget.IsSpent; i++)
        {
            var lower = _landing.From(found.Point, new(found.Value * (1 - step), budget), iterations: 7);
            if (lower?.Value < found.Value) (found, step) = (lower, Math.Min(Growth * step, LargestStep));
            else step /= Shrinkage;
        }

        return found;
    }
}
