using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Compiler.Algebra.LocalSearch;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Searches for h*: the least h̄ in the safe set at which w = 0. It lands on that surface from many starts, then walks down it
/// by asking for ever lower levels of h̄. It can miss a lower point, so what it finds is an upper bound on the true h*.
/// </summary>
/// <param name="peak">The largest h̄, which sets the scale.</param>
internal sealed class GripSearch(SafeSet set, double softmin, Candidate peak, WorkBudget budget)
{
    private const int MostStarts = 300;
    private const double Tolerance = 1e-7, Probe = 1e-8;

    /// <summary>The share of the peak below which h̄ counts as 0.</summary>
    private const double Nothing = 1e-5;

    private readonly Sampler _sampler = new();
    private readonly List<Candidate> _landed = [];

    public bool WasCutShort { get; private set; }

    public Candidate? Run()
    {
        // Each member may hold a hollow of its own.
        var (landing, starts) = (budget.Part(0.4), Math.Min(32 + (2 * set.MemberCount), MostStarts));
        _landed.AddRange(Landings(starts, landing).OrderBy(found => found.Value));
        var best = _landed.Take(Math.Max(10, set.MemberCount)).Select(found => Descend(found, 0.2, 0.01)).OrderBy(found => found.Value)
            .Take(2).Select(found => Descend(found, 0.01, 2e-5)).OrderBy(found => found.Value).FirstOrDefault();
        WasCutShort = landing.IsSpent || budget.IsSpent;
        if (best is not null) _landed.Insert(0, best);
        return AsState(best);
    }

    /// <summary>After <see cref="Run"/>: a state with no grip, at most the level high, where a function of the state and h̄ is not positive.</summary>
    public Candidate? FindWhere(Func<double[], double, double> excess, double level, WorkBudget work) => AsState(_landed.Concat(Landings(MostStarts, work))
        .Select(found => Land(found.Point, new(level, excess, work), iterations: 40)).FirstOrDefault(found => found is not null));

    private IEnumerable<Candidate> Landings(int starts, WorkBudget work) => Enumerable.Range(0, starts).TakeWhile(_ => !work.IsSpent)
        .Select(start => Land(AnglesOf(set.Box, start == 0 ? peak.Point : Start(start, work)), new(double.PositiveInfinity, null, work), iterations: 25))
        .OfType<Candidate>();

    private Candidate? AsState(Candidate? found) => found is null ? null : new(PointAt(set.Box, found.Point), found.Value > Nothing * peak.Value ? found.Value : 0);

    /// <summary>
    /// A random state, often drawn towards the peak because in many dimensions few states are safe. Most are then moved along B to where
    /// h̄ is highest: that is where members balance, and away from there w is too flat for Newton's method to find its zero.
    /// </summary>
    private double[] Start(int index, WorkBudget work)
    {
        var state = Moved(peak.Point, index % 3 == 0 ? _sampler.Next() : 1, Moved(_sampler.Inside(set.Box), -1, peak.Point));
        if (index % 4 == 3) return state;
        var pushes = Array.ConvertAll(set.InputDirections, _ => new Interval(-1, 1));
        return Pushed(new LocalSearch(Height, pushes, work).Best([new double[pushes.Length]], climbs: 1, iterations: 10 + (3 * pushes.Length)).Point);

        double[] Pushed(double[] push)
        {
            var pushed = state;
            for (var input = 0; input < push.Length; input++) pushed = Moved(pushed, push[input], set.InputDirections[input]);
            return pushed;
        }

        double Height(double[] push)
        {
            work.Spend(set.Cost + (push.Length * state.Length));
            return set.Evaluate(Pushed(push), softmin);
        }
    }

    /// <summary>The steps are shares of the level reached. They grow while they succeed and shrink when they fail.</summary>
    private Candidate Descend(Candidate found, double step, double lastStep)
    {
        for (var attempt = 0; attempt < 60 && step > lastStep && found.Value > Nothing * peak.Value && !budget.IsSpent; attempt++)
        {
            var lower = Land(found.Point, new(found.Value * (1 - step), null, budget), iterations: 7);
            (found, step) = lower?.Value < found.Value ? (lower, Math.Min(1.5 * step, 0.9)) : (found, step / 3);
        }

        return found;
    }

    /// <summary>Gauss–Newton steps of least norm to a safe state with no grip that meets the target. Points are angles here.</summary>
    private Candidate? Land(double[] angles, Target target, int iterations)
    {
        var here = Measure(angles, target);
        for (var iteration = 0; iteration < iterations && here.Misfit > Tolerance && !target.Work.IsSpent; iteration++)
        {
            var direction = NewtonStep(angles, here, target);
            var (length, before) = (Math.Min(1, 0.5 / Math.Sqrt(Dot(direction, direction))), here.Misfit);
            if (!(length > 0)) return null;
            for (var attempt = 0; attempt < 4 && here.Misfit == before; attempt++, length /= 4)
            {
                var trial = Moved(angles, length, direction);
                if (Measure(trial, target) is var there && there.Misfit < before) (angles, here) = (trial, there);
            }

            if (here.Misfit > 0.99 * before) return null;
        }

        return here.Misfit <= Tolerance ? new(angles, here.Height) : null;
    }

    private double[] NewtonStep(double[] angles, Reading here, Target target)
    {
        // An inequality that has only just been met stays in the step, or the next one would break it again.
        int[] active = [.. Enumerable.Range(0, here.Excess.Length).Where(row => row < set.Grip.Length || here.Excess[row] > -(1e-3 * here.Misfit) - Tolerance)];
        var slopes = Dense.Of(active.Length, angles.Length, (_, _) => 0);
        for (var column = 0; column < angles.Length; column++)
        {
            var probed = (double[])angles.Clone();
            probed[column] += Probe;
            var excess = Measure(probed, target).Excess;
            for (var row = 0; row < active.Length; row++) slopes[row, column] = (excess[active[row]] - here.Excess[active[row]]) / Probe;
        }

        target.Work.Spend(1000 + (active.Length * active.Length * (active.Length + angles.Length)));
        var normal = slopes.TransposeAndMultiply(slopes) + (1e-9 * Dense.Identity(active.Length));
        return slopes.TransposeThisAndMultiply(normal.LU().Solve(Dense.Of(active.Length, 1, (row, _) => -here.Excess[active[row]]))).ToColumnMajorArray();
    }

    private Reading Measure(double[] angles, Target target)
    {
        target.Work.Spend(set.Cost * (target.Excess is null ? 3 : 7) / 2);
        var state = PointAt(set.Box, angles);
        var value = set.EvaluateWithGrip(state, softmin);
        double[] excess = [.. set.Grip, (value - target.Level) / peak.Value, -value / peak.Value, .. Array.ConvertAll(set.Links, link => -link / peak.Value), -1];
        if (target.Excess is not null) excess[excess.Length - 1] = target.Excess(state, value) / peak.Value;
        var misfit = 0.0;
        for (var row = 0; row < excess.Length; row++) misfit += row >= set.Grip.Length && excess[row] < 0 ? 0 : excess[row] * excess[row];
        return new(value, excess, Math.Sqrt(misfit));
    }

    /// <param name="Level">The highest h̄ allowed.</param>
    private sealed record Target(double Level, Func<double[], double, double>? Excess, WorkBudget Work);

    /// <param name="Excess">The grip, which must be 0, then what must not be positive.</param>
    private readonly record struct Reading(double Height, double[] Excess, double Misfit);
}
