using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Splits f into f₀ + g·u, and refuses a plant that is not affine in its inputs unless it has a backup.
/// </summary>
internal sealed class AffineSplit(Spec spec, Scope scope)
{
    private readonly List<Symbol> _inputs = [.. spec.Inputs.Select(input => input.Symbol)];

    private PlantSpec Plant => spec.Plant;

    /// <summary>The plant with its drift and its input matrix. Null after an error.</summary>
    public PlantSpec? Split()
    {
        var settled = Plant with
        {
            Determinants = [.. Plant.Determinants.Select(written => written with { Value = Plant.Settle(written.Value) })],
        };
        if (spec.Backup is not null && Plant.Derivatives.Any(derivative => Form(derivative) is null))
        {
            var used = new HashSet<Expr>(Traversal.Nodes(Plant.Derivatives.Select(Plant.Settle)));
            return UsesEveryInput(input => used.Contains(input)) ? settled with { IsAffine = false } : null;
        }

        var rows = Plant.Derivatives.Select(SplitRow).OfType<AffineForm>().ToList();
        if (rows.Count < spec.States.Count) return null;
        if (Plant.Matrices is null && !UsesEveryInput(input => rows.Any(row => !row.Slopes[input.Index].IsZero)))
            return null;

        var arrangement = new TightArrangement(symbol => spec.RangeOf(symbol).ToInterval());
        return settled with
        {
            Drift = rows.ConvertAll(row => arrangement.Of(row.Offset)),
            InputMatrix = [.. rows.Select(row => row.Slopes.Select(arrangement.Of).ToList())],
        };
    }

    private AffineForm? Form(Expr value) => AffineForm.Of(Plant.Settle(value), _inputs, scope.Zero);

    private AffineForm? SplitRow(Expr derivative, int state)
    {
        scope.Reporter.ThrowIfCancelled();
        if (Form(derivative) is { } form) return form;

        // In a list, the term may stand in another equation than the state's own.
        var own = Plant.Equations[state];
        var term = Plant.Equations.Prepend(own).Select(equation => equation.Find(value => Form(value) is null))
            .FirstOrDefault(found => found is not null) ?? new(derivative, own.Span);
        var culprit = Traversal.Nodes([Plant.Settle(term.Value)]).First(node => Form(node) is null);
        scope.Reporter.Report(Rules.UnsupportedGain, term.Span, new InputRewrite(spec, culprit).Explain());
        return null;
    }

    private bool UsesEveryInput(Func<Symbol, bool> hasEffect)
    {
        var idle = spec.Inputs.Where(input => !hasEffect(input.Symbol)).ToList();
        foreach (var input in idle)
        {
            scope.Reporter.Report(Rules.UnsupportedGain, input.Span,
                $"The input '{input.Name}' has no effect in any equation. Use it, or remove it.");
        }

        return idle.Count == 0;
    }
}
