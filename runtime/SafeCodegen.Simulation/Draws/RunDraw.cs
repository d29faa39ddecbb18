using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Chooses the plant, start and noise of one run, from the campaign's seed and the run's number alone.
/// </summary>
internal sealed class RunDraw(ISafeController controller, IScenario scenario, CampaignOptions options, long index)
{
    // With more unknowns than this the corners would crowd out every other plant, so random corners take every second
    // run instead.
    private const int MostUnknownsForAllCorners = 10;
    private const int Tries = 1000;
    private const int MostHalvings = 20;

    private readonly SeededRandom _random = new(options.Seed, index);

    public SimulationOptions Draw() => new()
    {
        Seed = (long)(_random.NextBits() >> 33),
        Truth = Truth(),
        Start = WithUnmeasuredDrawn(Start()),
        Noise = options.Noise,
        Hostile = options.Hostile,
    };

    private double[] Truth()
    {
        var varying = scenario.Unknowns.Count(unknown => unknown.Low < unknown.High);
        var truth = varying switch
        {
            <= MostUnknownsForAllCorners when index < 1 << varying => Corner(varying),
            > MostUnknownsForAllCorners when index % 2 == 0 => Plant(() => _random.NextBits() & 1),
            _ => Uniform(),
        };

        // A corner of the box moves to the boundary of a Θ that is not a box, as does a draw that kept missing a very
        // thin one.
        if (!IsInThetaSet(truth)) scenario.ThetaSet!.Project(Theta(truth));
        return truth;
    }

    private double[] Corner(int varying)
    {
        // An odd stride visits every corner once, and this one changes every unknown early, in case the runs end before
        // the corners do.
        var bits = index * ((int)(0.618 * (1 << varying)) | 1);
        var position = 0;
        return Plant(() => (bits >> position++) & 1);
    }

    private double[] Uniform()
    {
        var truth = Plant(_random.NextUniform);
        for (var i = 1; i < Tries && !IsInThetaSet(truth); i++) truth = Plant(_random.NextUniform);
        return truth;
    }

    private double[] Plant(Func<double> nextShare) =>
        [.. scenario.Unknowns.Select(unknown =>
            unknown.Low < unknown.High ? Ranges.Between(unknown.Low, unknown.High, nextShare()) : unknown.Low)];

    private bool IsInThetaSet(double[] truth) => scenario.ThetaSet?.Contains(Theta(truth)) != false;

    private Span<double> Theta(double[] truth) => truth.AsSpan(0, controller.Info.Theta.Count);

    private double[]? Start()
    {
        var spread = Arguments.Deviations(options.StartSpread, scenario.Start.Count, nameof(options.StartSpread));
        if (spread is null) return null;
        scenario.Move(0, controller);

        // Where little of the spread is safe, it is halved until a draw fits.
        for (var i = 0; i < MostHalvings * Tries; i++)
        {
            var share = Math.ScaleB(1, -(i / Tries));
            double[] start = [.. scenario.Start.Select((center, state) =>
                center + (share * spread[state] * ((2 * _random.NextUniform()) - 1)))];
            if (controller.IsInsideSafeSet(start)) return start;
        }

        throw new ArgumentException("No start within the spread is inside the safe set.");
    }

    /// <summary>An unmeasured state starts anywhere in its initial range; in every second run, at an end.</summary>
    private double[]? WithUnmeasuredDrawn(double[]? start)
    {
        foreach (var (state, low, high) in scenario.Loop().Unmeasured)
        {
            start ??= [.. scenario.Start];
            start[state] = Ranges.Between(low, high, index % 2 == 0 ? _random.NextBits() & 1 : _random.NextUniform());
        }

        return start;
    }
}
