using System.Numerics;
using MathNet.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Derives the reference model, and refuses one that is unstable or cannot be computed accurately.</summary>
/// <param name="respectsLimits">Whether a default gain is kept from saturating on small errors.</param>
internal sealed class ModelSynthesis(
    MatchedSpec spec, bool respectsLimits, DiagnosticBag diagnostics, CancellationToken cancellation)
{
    private const string Rescale = "Choose units in which the states and inputs are of like size, "
        + "and weights that differ by fewer orders of magnitude.";

    /// <summary>A real part within this share of the largest pole cannot be told from 0.</summary>
    private const double PoleRounding = 1e-14;

    private readonly ExactStructure _structure = ExactStructure.Of(spec.Matched, cancellation);
    private readonly DenseMatrix _a = spec.Matched.A.Value.ToDense();
    private readonly DenseMatrix _b = spec.Matched.B.Value.ToDense();

    private ControllerSpec Given => spec.Controller;

    private SourceSpan GainSpan => (Given.Gain ?? Given.LqrStateWeight ?? Given.LqrInputWeight)?.Span ?? spec.Matched.A.Span;

    public ReferenceModel? Run()
    {
        if (!IsControllable()) return null;
        try
        {
            return Synthesize(Outputs());
        }
        catch (NonConvergenceException)
        {
            return Refuse(spec.Matched.A.Span, "The poles of the reference model");
        }
    }

    /// <summary>Through the inverse, as an eigen-solver is accurate only relative to the largest eigenvalue.</summary>
    private static double LeastEigenvalueOf(DenseMatrix p)
    {
        if (p.RightInverse()?.Symmetrized().Spectrum().D.Diagonal() is not { } inverses) return 0;
        return inverses.Minimum() > -Dense.Accuracy * inverses.Maximum() ? 1 / inverses.Maximum() : 0;
    }

    private ReferenceModel? Synthesize(IReadOnlyList<int>? outputs)
    {
        var (heldA, heldB) = ZeroOrderHold.Of(_a, _b, spec.SampleTime.Value, cancellation);
        if (!heldA.IsFinite() || !heldB.IsFinite())
        {
            diagnostics.Report(Rules.NumberOverflow, spec.SampleTime.Span,
                "The plant grows past the largest number within one sample. Shorten sample_time, which is in seconds.");
            return null;
        }

        var bandwidth = Bandwidth.Of(spec, _a, _b, cancellation);
        if (Gain(bandwidth) is not { } k) return null;

        var closedLoop = _a.PlusProduct(_b, k);
        if (!closedLoop.IsFinite()) return Refuse(GainSpan, "A + BK");
        if (StablePoles(closedLoop) is not { } poles) return null;

        var weight = Given.LyapunovWeight?.Value.ToDense() ?? Dense.Identity(_a.RowCount);
        var p = MatrixEquations.Lyapunov(closedLoop, weight, cancellation);
        if (p is null || LeastEigenvalueOf(p) is not (> 0 and var leastEigenvalue))
            return Refuse(Given.LyapunovWeight?.Span ?? GainSpan, "The Lyapunov matrix P");

        if (outputs is null) return null;
        int[] degrees = [.. outputs.Select(_structure.RelativeDegree)];
        if (TrackingInverse.Gains(closedLoop, _b, outputs, degrees) is not { } gains)
            return Refuse(Given.Outputs?.Span ?? GainSpan, "The reference that holds the tracked states");

        var heldBInverse = _structure.HasIndependentInputs ? heldB.Transpose().RightInverse()?.Transpose() : null;
        var linear = new LinearDesign(
            _a.ToMatrix(), _b.ToMatrix(), k.ToMatrix(), closedLoop.ToMatrix(), p.ToMatrix(),
            heldA.ToMatrix(), heldB.ToMatrix(), heldBInverse?.ToMatrix(), poles);
        return new(linear, new(outputs, [.. gains.Select(gain => gain.ToMatrix())]), leastEigenvalue, bandwidth);
    }

    private DenseMatrix? Gain(Bandwidth bandwidth)
    {
        var gain = Given.Gain?.Value.ToDense() ?? DefaultGain.Of(spec, _a, _b, bandwidth, respectsLimits, cancellation);
        if (gain is null)
        {
            diagnostics.Report(Rules.IllConditioned, GainSpan, "No accurate, stabilising LQR gain was found. "
                + $"lqr.Q must weigh every motion that neither grows nor decays by itself. {Rescale} Or give K.");
        }

        return gain;
    }

    private Complex[]? StablePoles(DenseMatrix closedLoop)
    {
        Complex[] poles =
            [.. closedLoop.Evd().EigenValues.OrderByDescending(pole => pole.Real).ThenByDescending(pole => pole.Imaginary)];
        var rightmost = poles[0].Real;
        if (!(rightmost >= -PoleRounding * poles.Max(pole => pole.Magnitude))) return poles;

        if (Given.Gain is null)
        {
            Refuse(GainSpan, "The LQR gain");
            return null;
        }

        var hedge = rightmost < 0 ? " to within rounding" : "";
        diagnostics.Report(Rules.NotHurwitz, GainSpan,
            Say($"A + BK is not Hurwitz{hedge}: it has a pole with real part {rightmost}. ")
            + "The law is u = Kx, so a gain designed for u = -Kx needs its sign changed. "
            + "Or leave K out to get an LQR gain.");
        return null;
    }

    private bool IsControllable()
    {
        var (steered, all) = (_structure.ControllableDimension, spec.States.Count);
        if (steered == all) return true;

        var stuck = Names(Enumerable.Range(0, all).Where(state => !_structure.IsSteerable(state)));
        diagnostics.Report(Rules.Uncontrollable, spec.Matched.B.Span,
            Say($"(A, B) is not controllable: the inputs steer {steered} of {all} directions, and cannot set {stuck} freely. ")
            + "Check for a missing coupling. A quantity that no input affects belongs under 'parameters'.");
        return false;
    }

    private IReadOnlyList<int>? Outputs()
    {
        var holdable = _structure.Holdable(Enumerable.Range(0, spec.States.Count));
        if (Given.Outputs is not { } given) return holdable;

        int[] outputs = [.. given.Value.Select(output => ((Symbol)output.Value).Index)];
        var refused = outputs.Except(_structure.Holdable(outputs)).ToList();
        if (refused.Count == 0) return outputs;

        var others = outputs.Length > refused.Count ? " along with the other tracked states" : "";
        diagnostics.Report(Rules.CannotTrack, given.Span,
            $"No constant input holds {Names(refused)} at a chosen value{others}. "
            + $"Track {Names(holdable)} instead, or give 'reference' in place of 'track'.");
        return null;
    }

    private string Names(IEnumerable<int> states) => Quoted(states.Select(state => spec.States[state].Name));

    private ReferenceModel? Refuse(SourceSpan span, string subject)
    {
        diagnostics.Report(Rules.IllConditioned, span,
            $"{subject} cannot be computed accurately in double precision. {Rescale}");
        return null;
    }
}
