using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Holds the true θ, λ and state against what the controller takes to be possible.</summary>
internal sealed class TruthWatch
{
    private readonly ISafeController _controller;
    private readonly IScenario _scenario;
    private readonly double[] _theta, _lambda;
    private readonly double[] _thetaLow, _thetaHigh, _lambdaLow, _lambdaHigh;

    /// <summary>The controller must have been reset.</summary>
    public TruthWatch(ISafeController controller, IScenario scenario, double[] truth)
    {
        (_controller, _scenario) = (controller, scenario);
        (_thetaLow, _thetaHigh) = ([.. controller.ThetaLow], [.. controller.ThetaHigh]);
        (_lambdaLow, _lambdaHigh) = ([.. controller.LambdaLow], [.. controller.LambdaHigh]);
        (_theta, _lambda) = (new double[controller.Info.Theta.Count], new double[controller.Info.Inputs.Count]);
        Follow(truth);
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

    /// <summary>Takes the unknowns' values from now on.</summary>
    public void Follow(ReadOnlySpan<double> unknowns)
    {
        _scenario.MatchedParameters(unknowns, _theta, _lambda);
        Ranges.SnapInto(_theta, _thetaLow, _thetaHigh);
        Ranges.SnapInto(_lambda, _lambdaLow, _lambdaHigh);
    }

    /// <summary>The name of a state or an element of θ whose truth is outside the observer's set, or null.</summary>
    public string? LostBy(IObservingController observer, ReadOnlySpan<double> state) =>
        FirstOutside(_controller.Info.States, state, observer.StateLow, observer.StateHigh)
        ?? FirstOutside(_controller.Info.Theta, _theta, observer.ThetaLow, observer.ThetaHigh);

    /// <summary>For the ideal controller.</summary>
    public void TellController()
    {
        if (!StartsInSets) throw new ArgumentException("The ideal controller needs a truth inside the spec's ranges.");
        _controller.Reset(_theta, _lambda);
    }

    private static string? FirstOutside(
        IReadOnlyList<string> names, ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!Ranges.Holds(values[i], low[i], high[i])) return names[i];
        }

        return null;
    }
}
