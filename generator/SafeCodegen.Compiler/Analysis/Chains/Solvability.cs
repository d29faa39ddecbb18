using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Proves that a list of equations can be solved for the derivatives all over the ranges, or gives a state where it
/// cannot.
/// </summary>
internal sealed class Solvability(Spec spec, DiagnosticBag diagnostics, CancellationToken cancellation)
{
    private const int PointsTried = 64;
    private const int Bisections = 60;

    /// <summary>A value this much smaller than at both ends of a bisection is a zero, and not a pole or a jump.</summary>
    private const double Vanished = 1e-9;

    /// <summary>For all determinants together. One search may use a tenth of it.</summary>
    private readonly WorkBudget _budget = new(300_000_000, cancellation);
    private readonly Domain _domain = new(spec, null);

    public void Check(Determinant determinant)
    {
        var finding = FindZero(new TightArrangement(_domain.RangeOf).Of(new ScratchGraph().Copy(determinant.Value)));
        if (finding.IsRuledOut) return;

        var derivatives = Wording.List([.. determinant.States.Select(state => state.Name + "'")]);
        var subject = determinant.IsPivot ? $"a pivot in eliminating {derivatives}"
            : determinant.States.Count == 1 ? $"the coefficient of {derivatives}"
            : $"the determinant of the coefficients of {derivatives}";
        if (finding.Witness is { } singular)
        {
            var reorder = determinant.IsPivot
                ? " Pivots are taken from the diagonal, so list the equations in the order of their states."
                : "";
            diagnostics.Report(Rules.SingularEquations, determinant.Span,
                $"The equations cannot be solved at {singular.Location}, where {subject} vanishes. "
                + $"Narrow the ranges, or look for a missing inertia.{reorder}");
        }
        else
        {
            diagnostics.Report(Rules.DeterminantUnproved, determinant.Span,
                $"No state was found at which {subject} is 0, but that could not be ruled out inside the ranges. "
                + "A step at such a state would not be reported safe.");
        }
    }

    private Finding FindZero(Expr value)
    {
        var symbols = value.Symbols();
        var (tape, box, sampler) = (new Tape([value], symbols), _domain.BoxOf(symbols), new Sampler());
        var points = Enumerable.Range(0, PointsTried).Select(_ => sampler.InsideOrOnFaces(box)).ToList();
        var above = points.Find(point => tape.EncloseAt(point).Low > 0);
        var below = points.Find(point => tape.EncloseAt(point).High < 0);

        // Bounding one side of 0 is far easier than bounding an absolute value.
        var search = new DomainSearch(_domain, _budget);
        if (above is null || below is null)
        {
            var sign = below is null ? 1 : -1;
            var finding = search.NotPositive(sign * value, []);
            if (finding.Witness is not { } found || (above ?? below) is not { } usual) return finding;

            // The search found the other sign, or 0 itself.
            double[] other = [.. found.At.Select(pair => pair.Value)];
            if (sign * tape.Evaluate(other) >= 0) return finding;
            (above, below) = sign > 0 ? (usual, other) : (other, usual);
        }

        return Bisect(tape, above, below) is { } zero
            ? new(false, Witness.Of(new(zero, 0), symbols, _domain))
            : search.Zero(value, []);
    }

    /// <summary>
    /// A zero between two points of opposite sign, which this finds at once however many symbols there are.
    /// </summary>
    private static double[]? Bisect(Tape tape, double[] above, double[] below)
    {
        var start = Math.Max(tape.Evaluate(above), -tape.Evaluate(below));
        for (var step = 0; step < Bisections; step++)
        {
            double[] middle = [.. above.Zip(below, (a, b) => (a / 2) + (b / 2))];
            (above, below) = tape.Evaluate(middle) > 0 ? (middle, below) : (above, middle);
        }

        return Math.Abs(tape.Evaluate(above)) < Vanished * start ? above : null;
    }
}
