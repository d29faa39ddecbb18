using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Holds the true θ and λ against what the controller takes to be possible.</summary>
internal sealed class TruthWatch
{
    private readonly ISafeController _controller;
    private readonly double[] _theta;
    private readonly double[] _lambda;

    /// <summary>The controller must have been reset.</summary>
    public TruthWatch(ISafeController controller, IScenario scenario, double[] truth)
    {
        _controller = controller;
        (_theta, _lambda) = (new double[controller.Info.Theta.Count], new double[controller.Info.Inputs.Count]);
        scenario.MatchedParameters(truth, _theta, _lambda);
        Ranges.SnapInto(_theta, controller.ThetaLow, controller.ThetaHigh);
        Ranges.SnapInto(_lambda, controller.LambdaLow, controller.LambdaHigh);
        StartsInSets = IsInBounds && scenario.ThetaSet?.Contains(_theta) != false;

        // An unknown whose range is a point is in no estimate, so only its own range shows that it is wrong.
        UnknownOutOfRange = scenario.Unknowns.Where((unknown, i) => !Ranges.Holds(truth[i], unknown.Low, unknown.High))
            .FirstOrDefault()?.Name;
    }

    public bool StartsInSets { get; }

    public string? UnknownOutOfRange { get; }

    public bool IsInBounds =>
        Ranges.HoldExactly(_theta, _controller.ThetaLow, _controller.ThetaHigh)
        && Ranges.HoldExactly(_lambda, _controller.LambdaLow, _controller.LambdaHigh);

    /// <summary>For the ideal controller.</summary>
    public void TellController()
    {
        if (!StartsInSets) throw new ArgumentException("The ideal controller needs a truth inside the spec's ranges.");
        _controller.Reset(_theta, _lambda);
    }
}
