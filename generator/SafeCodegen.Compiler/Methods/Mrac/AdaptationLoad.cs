using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// How near the adaptation rates come to ringing. Along an input b, the error and the estimates form an oscillator with
/// ω² = γ|regressor|²·bᵀPb and damping d = bᵀQb / 2bᵀPb. Euler steps undo that damping once the load Δt·ω²/d passes 1.
/// </summary>
internal sealed class AdaptationLoad
{
    private const int SampleCount = 200;

    /// <summary>The load that the default rates aim at.</summary>
    private const double SuitedLoad = 0.5;

    /// <summary>The most ω/d. At a fast sample time the load alone would allow ringing far above the damping.</summary>
    private const double MostRinging = 10;

    /// <summary>The share of the ranges in which each default rate keeps to that load.</summary>
    private const double ThetaCoverage = 0.9, LambdaCoverage = 0.5;

    private readonly MatchedSpec _spec;
    private readonly Matrix _gain;
    private readonly MatchedLoad _matched;
    private readonly Interval[] _box;
    private readonly int[] _inputs;

    /// <summary>By input, the load for each unit of γ|regressor|².</summary>
    private readonly double[] _loadPerSquare;

    /// <summary>The input that cancels the drift Ax along each column of B.</summary>
    private readonly Matrix _driftPerInput;

    private readonly Sample[] _samples;

    public AdaptationLoad(MatchedSpec spec, LinearDesign linear)
    {
        (_spec, _gain, _matched, _box) = (spec, linear.K, new(spec), Domain.StateBox(spec));
        var (b, sampleTime) = (linear.B.ToDense(), spec.SampleTime.Value);
        var q = spec.Controller.LyapunovWeight?.Value.ToDense() ?? Dense.Identity(b.RowCount);
        var stiffness = b.TransposeThisAndMultiply(linear.P.ToDense() * b).Diagonal();
        var loss = b.TransposeThisAndMultiply(q * b).Diagonal();
        _inputs = [.. Enumerable.Range(0, b.ColumnCount).Where(j => stiffness[j] > 0)];
        _loadPerSquare = [.. stiffness.Select((size, j) => 2 * sampleTime * size * size / loss[j])];
        _driftPerInput = b.TransposeThisAndMultiply(linear.A.ToDense())
            .MapIndexed((j, _, entry) => entry / b.Column(j).DotProduct(b.Column(j)))
            .ToMatrix();

        var sampler = new Sampler();
        _samples = [.. Enumerable.Range(0, SampleCount).Select(_ => At(sampler.Inside(_box)))];

        var leastDamping = _inputs.Min(j => loss[j] / (2 * stiffness[j]));
        var target = Math.Min(SuitedLoad, MostRinging * MostRinging * sampleTime * leastDamping);
        SuitedGammaTheta = RateFor(target, _samples.Select(sample => sample.Theta), ThetaCoverage);
        SuitedGammaLambda = RateFor(target, _samples.Select(sample => sample.LambdaMoving), LambdaCoverage);
    }

    public double SuitedGammaTheta { get; }

    public double SuitedGammaLambda { get; }

    /// <summary>The share of the ranges in which the load is above 1.</summary>
    public double ShareOverloaded(double gammaTheta, double gammaLambda) =>
        _samples.Average(sample => (sample.Theta * gammaTheta) + (sample.LambdaHolding * gammaLambda) > 1 ? 1.0 : 0);

    private static double RateFor(double target, IEnumerable<double> loads, double coverage)
    {
        var sorted = loads.Where(load => load < double.PositiveInfinity).OrderBy(load => load).ToList();
        var quantile = sorted.Count > 0 ? sorted[(int)(coverage * (sorted.Count - 1))] : 0;
        return quantile > 0 ? Digits.Nearest(target / quantile, 2) : 1;
    }

    private Sample At(double[] state)
    {
        var plant = _spec.Matched;
        var loads = _matched.At(state, [.. plant.Theta.Select(each => each.Range.Middle)]);
        var drift = _driftPerInput.Apply(state);
        var feedback = _gain.Apply([.. _box.Select((side, i) => state[i] - side.Middle)]);
        var (theta, holding, moving) = (0.0, 0.0, 0.0);
        foreach (var j in _inputs)
        {
            double[] regressor = [.. plant.Theta.Select((each, i) => each.Range.Width > 0 ? _matched.Regressor(j, i) : 0)];
            theta += _loadPerSquare[j] * Euclidean.Dot(regressor, regressor);
            if (plant.Lambda[j].Range.Width == 0) continue;

            var cancelling = Math.Abs(loads[j] - drift[j]);
            holding = Math.Max(holding, LambdaLoad(j, cancelling));
            moving = Math.Max(moving, LambdaLoad(j, cancelling + Math.Abs(feedback[j])));
        }

        return new(theta, holding, moving);
    }

    private double LambdaLoad(int input, double push)
    {
        var size = push / _spec.Matched.Lambda[input].Guess;
        if (_spec.Inputs[input].Limits is { } limits) size = Math.Min(size, Math.Max(-limits.Low, limits.High));
        return _loadPerSquare[input] * (size * size);
    }

    /// <summary>The load at one state, for each unit of γ.</summary>
    /// <param name="LambdaHolding">Under the input that cancels F and the drift.</param>
    /// <param name="LambdaMoving">With the feedback to the middle of the ranges added.</param>
    private sealed record Sample(double Theta, double LambdaHolding, double LambdaMoving);
}
