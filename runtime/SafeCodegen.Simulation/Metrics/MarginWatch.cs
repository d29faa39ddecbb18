using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Follows every margin through a run: with bounds where the scenario allows that, or else by looking.
/// </summary>
internal sealed class MarginWatch
{
    // The controller and the scenario round the same formula differently.
    private const double Agreement = 1e-6;

    private readonly ISafeController _controller;
    private readonly TruePlant _plant;
    private readonly MarginSampler _sampler;
    private readonly LeastValues _least;
    private MarginBounds? _bounds;

    public MarginWatch(ISafeController controller, IScenario scenario, TruePlant plant)
    {
        (_controller, _plant) = (controller, plant);
        _least = new(controller.Info.Margins);
        Margins = new double[controller.Info.Margins.Count];
        _sampler = new(controller, plant, _least);
        if (scenario is IMarginModel model && model.RowCounts.Count == Margins.Length)
            _bounds = new(model, plant, _least);
    }

    /// <summary>The controller's own margins at the last sample.</summary>
    public double[] Margins { get; }

    /// <summary>Measures at a sample, once the controller has its parameters.</summary>
    public void Look(double time)
    {
        _controller.MarginsAt(_plant.State, Margins);
        for (var i = 0; i < Margins.Length; i++)
        {
            _least.Note(i, Margins[i], time);

            // The caller has set a parameter or a row, so the scenario's margins are no longer the ones that count.
            if (_bounds is not null && !Agree(Margins[i], _bounds.LatestOf(i))) _bounds = null;
        }
    }

    /// <summary>Follows the sample that the plant has just made.</summary>
    public void Follow()
    {
        if (_bounds is null) _sampler.Follow();
        else _bounds.Follow();
    }

    public void Finish(SimulationResult result)
    {
        if (!result.Diverged) _bounds?.Finish();
        var barriers = _controller.Info.BarrierCount;
        result.Approaches = _least.All;
        result.ClosestToRange = LeastValues.Least(_least.All.Skip(barriers));
        result.Closest = barriers == 0 ? result.ClosestToRange : LeastValues.Least(_least.All.Take(barriers));
        result.FirstCrossing = _least.FirstNegative;
        result.MarginsAreBounded = _bounds is { GaveUp: false };
    }

    private static bool Agree(double first, double second) =>
        first.Equals(second) || Math.Abs(first - second) <= Agreement * (1 + Math.Abs(second));
}
