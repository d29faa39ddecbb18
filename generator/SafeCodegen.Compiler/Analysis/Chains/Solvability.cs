using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Proves that a list of equations can be solved for the derivatives all over the ranges, or gives a state where it cannot.</summary>
internal sealed class Solvability(Spec spec, DiagnosticBag diagnostics, WorkBudget budget)
{
    private const int PointsTried = 64;
    private const int Bisections = 60;

    private readonly Domain _domain = new(spec, null);

    public void Check(Determinant determinant)
    {
        var value = new TightArrangement(_domain.RangeOf).Of(new ScratchGraph().Copy(determinant.Value));
        var finding = SignChange(value) is { } witness ? new(false, witness) : new DomainSearch(_domain, budget).Zero(value, []);
        if (finding.IsRuledOut) return;

        var derivatives = Wording.List([.. determinant.States.Select(state => state.Name + "'")]);
        var subject = determinant.IsPivot ? $"a pivot in eliminating {derivatives}"
            : determinant.States.Count == 1 ? $"the coefficient of {derivatives}"
            : $"the determinant of the coefficients of {derivatives}";
        if (finding.Witness is { } singular)
        {
            var reorder = determinant.IsPivot ? " Pivots are taken from the diagonal, so list the equations in the order of their states." : "";
            diagnostics.Report(Rules.SingularEquations, determinant.Span,
                $"The equations cannot be solved at {singular.Place}, where {subject} is 0. Narrow the ranges, or look for a missing inertia.{reorder}");
        }
        else
        {
            diagnostics.Report(Rules.DeterminantUnproved, determinant.Span,
                $"No state was found at which {subject} is 0, but that could not be ruled out inside the ranges. Narrow them.");
        }
    }

    /// <summary>A zero between two points of opposite sign, which bisection finds at once however many symbols there are.</summary>
    private Witness? SignChange(Expr value)
    {
        var symbols = value.Symbols();
        var (tape, box, sampler) = (new Tape([value], symbols), _domain.BoxOf(symbols), new Sampler());
        var points = Enumerable.Range(0, PointsTried).Select(_ => sampler.InsideOrOnFaces(box)).ToList();
        var (above, below) = (points.Find(point => tape.EncloseAt(point).Low > 0), points.Find(point => tape.EncloseAt(point).High < 0));
        if (above is null || below is null) return null;

        var start = Math.Max(tape.Evaluate(above), -tape.Evaluate(below));
        for (var step = 0; step < Bisections; step++)
        {
            double[] middle = [.. above.Zip(below, (a, b) => (a / 2) + (b / 2))];
            (above, below) = tape.Evaluate(middle) > 0 ? (middle, below) : (above, middle);
        }

        // The sign also changes across a pole or a jump.
        return Math.Abs(tape.Evaluate(above)) < 1e-9 * start ? Witness.Of(new(above, 0), symbols, _domain) : null;
    }
}
