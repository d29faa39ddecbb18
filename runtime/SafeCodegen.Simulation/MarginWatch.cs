using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Keeps the least value that each margin has had.</summary>
internal sealed class MarginWatch(ISafeController controller, IScenario scenario)
{
    private readonly Approach[] _least = [.. controller.Info.Margins.Select(name => new Approach(name, double.PositiveInfinity, 0))];

    /// <summary>The margins at the last look.</summary>
    public double[] Margins { get; } = new double[controller.Info.Margins.Count];

    public Approach Closest => controller.Info.BarrierCount == 0 ? ClosestToRange : Least(_least.Take(controller.Info.BarrierCount));

    public Approach ClosestToRange => Least(_least.Skip(controller.Info.BarrierCount));

    /// <summary>Moves the obstacles to where they are at this time, and measures.</summary>
    public void Look(double time, ReadOnlySpan<double> state)
    {
        scenario.Move(time, controller);
        controller.MarginsAt(state, Margins);
        for (var i = 0; i < _least.Length; i++)
        {
            var margin = double.IsNaN(Margins[i]) ? double.NegativeInfinity : Margins[i];
            if (margin < _least[i].Margin) _least[i] = _least[i] with { Margin = margin, Time = time };
        }
    }

    private static Approach Least(IEnumerable<Approach> approaches) =>
        approaches.DefaultIfEmpty(new(null, double.PositiveInfinity, 0)).MinBy(approach => approach.Margin);
}
