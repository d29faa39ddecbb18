using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Keeps the least value that each margin has had.</summary>
internal sealed class MarginWatch(ISafeController controller, IScenario scenario)
{
    private const int Narrowings = 40;

    private readonly Approach[] _least = [.. controller.Info.Margins.Select(name => new Approach(name, double.PositiveInfinity, 0))];
    private readonly Glance _probe = new(controller.Info);
    private Glance _oldest = new(controller.Info);
    private Glance _previous = new(controller.Info);
    private Glance _latest = new(controller.Info);

    /// <summary>The margins at the last look.</summary>
    public double[] Margins => _latest.Margins;

    public IReadOnlyList<Approach> Approaches => _least;

    public Approach Closest => controller.Info.BarrierCount == 0 ? ClosestToRange : Least(_least.Take(controller.Info.BarrierCount));

    public Approach ClosestToRange => Least(_least.Skip(controller.Info.BarrierCount));

    /// <summary>Moves the obstacles to where they are at this time, and measures.</summary>
    public void Look(double time, ReadOnlySpan<double> state)
    {
        (_oldest, _previous, _latest) = (_previous, _latest, _oldest);
        state.CopyTo(_latest.State);
        Measure(_latest, time);
        for (var i = 0; i < controller.Info.BarrierCount; i++)
        {
            // A dip that bends more sharply than it is high may have gone below 0 between looks, as it does through a thin obstacle.
            var (before, bottom, after) = (_oldest.Margins[i], _previous.Margins[i], _latest.Margins[i]);
            if (!(bottom >= 0 && bottom <= before && bottom <= after && bottom < before + after - (2 * bottom))) continue;
            SearchBetween(_oldest, _previous, i);
            SearchBetween(_previous, _latest, i);
            scenario.Move(time, controller);
        }
    }

    private static Approach Least(IEnumerable<Approach> approaches) =>
        approaches.DefaultIfEmpty(new(null, double.PositiveInfinity, 0)).MinBy(approach => approach.Margin);

    private void Measure(Glance glance, double time)
    {
        glance.Time = time;
        scenario.Move(time, controller);
        controller.MarginsAt(glance.State, glance.Margins);
        for (var i = 0; i < _least.Length; i++)
        {
            var margin = double.IsNaN(glance.Margins[i]) ? double.NegativeInfinity : glance.Margins[i];
            if (margin < _least[i].Margin) _least[i] = _least[i] with { Margin = margin, Time = time };
        }
    }

    /// <summary>Ternary search for one margin's least value on the straight line between two looks.</summary>
    private void SearchBetween(Glance from, Glance to, int margin)
    {
        var (low, high) = (0.0, 1.0);
        for (var narrowing = 0; narrowing < Narrowings; narrowing++)
        {
            var third = (high - low) / 3;
            if (At(low + third) < At(high - third)) high -= third;
            else low += third;
        }

        double At(double share)
        {
            for (var i = 0; i < _probe.State.Length; i++) _probe.State[i] = from.State[i] + (share * (to.State[i] - from.State[i]));
            Measure(_probe, from.Time + (share * (to.Time - from.Time)));
            return _probe.Margins[margin];
        }
    }

    /// <summary>The margins are NaN until it is measured, so that the first looks make no dip.</summary>
    private sealed class Glance(ControllerInfo info)
    {
        public double Time { get; set; }

        public double[] State { get; } = new double[info.States.Count];

        public double[] Margins { get; } = [.. info.Margins.Select(_ => double.NaN)];
    }
}
