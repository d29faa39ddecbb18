using System.Numerics;
using MathNet.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The linear part of a design: all that follows from A, B, the weights and the sample time.</summary>
/// <param name="Linear">Its error bounds are still 0: they need the adaptation rates.</param>
/// <param name="LeastEigenvalue">λ_min(P).</param>
internal sealed record ReferenceModel(LinearDesign Linear, TrackingDesign Tracking, double LeastEigenvalue, Pace Pace)
{
    private const string Rescale = "Choose units in which the states and inputs are of like size, and weights that differ by fewer orders of magnitude.";

    public static ReferenceModel? Of(MatchedSpec spec, ExactStructure structure, DiagnosticBag diagnostics)
    {
        if (!IsControllable(spec, structure, diagnostics)) return null;
        var outputs = Outputs(spec, structure, diagnostics);
        try
        {
            return Synthesize(spec, structure, outputs, diagnostics);
        }
        catch (NonConvergenceException)
        {
            return Refuse(spec.Matched.A.Span, "The poles of the reference model", diagnostics);
        }
    }

    public LinearDesign WithErrorBounds(UncertaintySize uncertainty, double gammaTheta, double gammaLambda)
    {
        return Linear with { ErrorBound = Bound(uncertainty.FromGuess), RestartErrorBound = Bound(uncertainty.Diameter) };

        double Bound(SquaredSize size) => Math.Sqrt(((size.Theta / gammaTheta) + (size.Lambda / gammaLambda)) / LeastEigenvalue);
    }

    private static ReferenceModel? Synthesize(MatchedSpec spec, ExactStructure structure, IReadOnlyList<int>? outputs, DiagnosticBag diagnostics)
    {
        var (a, b, controller) = (spec.Matched.A.Value.ToDense(), spec.Matched.B.Value.ToDense(), spec.Controller);
        var gainSpan = (controller.Gain ?? controller.LqrStateWeight ?? controller.LqrInputWeight)?.Span ?? spec.Matched.A.Span;
        var (heldA, heldB) = ZeroOrderHold.Of(a, b, spec.SampleTime.Value);
        if (!heldA.IsFinite() || !heldB.IsFinite())
        {
            diagnostics.Report(Rules.NumberOverflow, spec.SampleTime.Span,
                "The plant grows past the largest number within one sample. Shorten sample_time, which is in seconds.");
            return null;
        }

        var pace = Pace.Of(spec, a, b);
        if ((controller.Gain?.Value.ToDense() ?? DefaultGain.Of(spec, a, b, pace)) is not { } k)
        {
            diagnostics.Report(Rules.IllConditioned, gainSpan,
                $"No accurate, stabilising LQR gain was found. lqr.Q must weigh every motion that neither grows nor decays by itself. {Rescale} Or give K.");
            return null;
        }

        var closedLoop = a.PlusProduct(b, k);
        if (!closedLoop.IsFinite()) return Refuse(gainSpan, "A + BK", diagnostics);
        Complex[] poles = [.. closedLoop.Evd().EigenValues.OrderByDescending(pole => pole.Real).ThenByDescending(pole => pole.Imaginary)];
        if (poles[0].Real >= -1e-14 * poles.Max(pole => pole.Magnitude))
        {
            if (controller.Gain is null) return Refuse(gainSpan, "The LQR gain", diagnostics);
            diagnostics.Report(Rules.NotHurwitz, gainSpan,
                Say($"A + BK is not Hurwitz{(poles[0].Real < 0 ? " to within rounding" : "")}: it has a pole with real part {poles[0].Real}. ")
                + "The law is u = Kx, so a gain designed for u = -Kx needs its sign changed. Or leave K out to get an LQR gain.");
            return null;
        }

        var p = MatrixEquations.Lyapunov(closedLoop, controller.LyapunovWeight?.Value.ToDense() ?? Dense.Identity(a.RowCount));
        if (p is null || LeastEigenvalueOf(p) is not (> 0 and var least))
            return Refuse(controller.LyapunovWeight?.Span ?? gainSpan, "The Lyapunov matrix P", diagnostics);
        if (outputs is null) return null;
        if (TrackingInverse.Gains(closedLoop, b, outputs, [.. outputs.Select(structure.RelativeDegree)]) is not { } gains)
            return Refuse(spec.Scenario?.Track.Span ?? gainSpan, "The reference that holds the tracked states", diagnostics);

        var heldBInverse = structure.HasIndependentInputs ? heldB.Transpose().RightInverse()?.Transpose().ToMatrix() : null;
        var linear = new LinearDesign(
            a.ToMatrix(), b.ToMatrix(), k.ToMatrix(), closedLoop.ToMatrix(), p.ToMatrix(), heldA.ToMatrix(), heldB.ToMatrix(), heldBInverse, poles, 0, 0);
        return new(linear, new(outputs, [.. gains.Select(gain => gain.ToMatrix())]), least, pace);
    }

    /// <summary>Through the inverse, because an eigen-solver is accurate only relative to the largest eigenvalue.</summary>
    private static double LeastEigenvalueOf(DenseMatrix p)
    {
        if (p.RightInverse()?.Symmetrized().Spectrum().D.Diagonal() is not { } inverses) return 0;
        return inverses.Minimum() > -Dense.Accuracy * inverses.Maximum() ? 1 / inverses.Maximum() : 0;
    }

    private static bool IsControllable(MatchedSpec spec, ExactStructure structure, DiagnosticBag diagnostics)
    {
        if (structure.ControllableDimension == spec.States.Count) return true;
        var stuck = Quoted(spec.States.Where((_, state) => !structure.IsSteerable(state)).Select(state => state.Name));
        diagnostics.Report(Rules.Uncontrollable, spec.Matched.B.Span,
            Say($"(A, B) is not controllable: the inputs steer {structure.ControllableDimension} of {spec.States.Count} directions, and cannot set {stuck} freely. ")
            + "Check for a missing coupling. A quantity that no input affects belongs under 'parameters'.");
        return false;
    }

    private static IReadOnlyList<int>? Outputs(MatchedSpec spec, ExactStructure structure, DiagnosticBag diagnostics)
    {
        var holdable = structure.Holdable(Enumerable.Range(0, spec.States.Count));
        if (spec.Scenario?.Track is not { Value.Count: > 0 } track) return holdable;
        int[] outputs = [.. track.Value.Select(path => path.State)];
        var refused = outputs.Except(structure.Holdable(outputs)).ToList();
        if (refused.Count == 0) return outputs;
        diagnostics.Report(Rules.CannotTrack, track.Span,
            $"No constant input holds {Names(refused)} at a chosen value{(outputs.Length > refused.Count ? " along with the other tracked states" : "")}. "
            + $"Track {Names(holdable)} instead, or give 'reference' in place of 'track'.");
        return null;

        string Names(IEnumerable<int> states) => Quoted(states.Select(state => spec.States[state].Name));
    }

    private static ReferenceModel? Refuse(SourceSpan span, string subject, DiagnosticBag diagnostics)
    {
        diagnostics.Report(Rules.IllConditioned, span, $"{subject} cannot be computed accurately in double precision. {Rescale}");
        return null;
    }
}
