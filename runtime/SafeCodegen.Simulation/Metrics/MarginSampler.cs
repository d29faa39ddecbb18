using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// For a scenario that cannot bound its margins: asks the controller after every substep, and searches the dips. That
/// can miss a crossing, and it moves the controller's obstacles between samples.
/// </summary>
internal sealed class MarginSampler(ISafeController controller, TruePlant plant, LeastValues least)
{
    private readonly double[] _state = new double[controller.Info.States.Count];
    private readonly double[] _probed = new double[controller.Info.Margins.Count];
    private Glance _oldest = new(controller.Info);
    private Glance _previous = new(controller.Info);
    private Glance _latest = new(controller.Info);

    public void Follow()
    {
        var path = plant.Path;
        for (var node = double.IsNaN(_latest.Time) ? 0 : 1; node < path.NodeCount; node++)
        {
            (_oldest, _previous, _latest) = (_previous, _latest, _oldest);
            _latest.Time = path.Time(node);
            Measure(_latest.Time, path.State(node), _latest.Margins);
            for (var i = 0; i < controller.Info.BarrierCount; i++)
            {
                if (MayHideACrossing(_oldest.Margins[i], _previous.Margins[i], _latest.Margins[i])) Search(i);
            }
        }
    }

    // A dip that bends more sharply than it is high may have gone below 0 between looks.
    private static bool MayHideACrossing(double before, double bottom, double after) =>
        bottom >= 0 && bottom <= before && bottom <= after && bottom < before + after - (2 * bottom);

    private void Search(int margin)
    {
        LineSearch.Minimise(_oldest.Time, _previous.Time, MarginAt);
        LineSearch.Minimise(_previous.Time, _latest.Time, MarginAt);

        double MarginAt(double time)
        {
            plant.StateAt(time, _state);
            Measure(time, _state, _probed);
            return _probed[margin];
        }
    }

    private void Measure(double time, ReadOnlySpan<double> state, double[] margins)
    {
        plant.Dynamics.Values.TellTruth(time, controller);
        controller.MarginsAt(state, margins);
        for (var i = 0; i < margins.Length; i++) least.Note(i, margins[i], time);
    }

    /// <summary>All is NaN until it is measured, so that the first looks make no dip.</summary>
    private sealed class Glance(ControllerInfo info)
    {
        public double Time { get; set; } = double.NaN;

        public double[] Margins { get; } = [.. info.Margins.Select(_ => double.NaN)];
    }
}
