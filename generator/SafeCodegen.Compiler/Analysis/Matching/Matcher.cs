using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds the matched form x' = Ax + B(Λu − F(x)θ − d(x)), with the disturbances at the middle of their ranges. It never
/// approximates.
/// </summary>
public sealed class Matcher
{
    private readonly Spec _spec;
    private readonly Identities _identities;
    private readonly DiagnosticBag _reasons = new();
    private readonly CancellationToken _cancellation;

    private Matcher(Spec spec, CancellationToken cancellation) =>
        (_spec, _identities, _cancellation) = (spec, new(spec.Graph, new(), cancellation), cancellation);

    private PlantSpec Plant => _spec.Plant;

    /// <summary>Whether (A, B) is controllable, and can hold the tracked states, is left to the method.</summary>
    public static MatchResult Find(Spec spec, CancellationToken cancellation = default) =>
        new Matcher(spec, cancellation).Find();

    internal static void CheckCount(int count, int most, string what)
    {
        if (count > most)
            throw new LimitExceededException(Say($"there are {count} {what}, and at most {most} are allowed"));
    }

    private MatchResult Find()
    {
        MatchedForm? form = null;
        try
        {
            if (!UnknownDomains.Check(Plant, _reasons, _cancellation))
                return new(null, _reasons.ToList()) { IsFaulty = true };
            form = Plant.Matrices ?? (HasNoParameters() ? Derive() : null);
        }
        catch (LimitExceededException limit)
        {
            _reasons.Report(Rules.LimitExceeded, Plant.Span, $"The matched form is past a limit: {limit.Message}.");
        }

        if (_spec.Controller.Outputs is { } outputs
            && outputs.Value.FirstOrDefault(output => output.Value is not Symbol { Role: SymbolRole.State }) is { } let)
        {
            _reasons.Report(
                Rules.CannotTrack, outputs.Span, $"The method can track only states, and '{let.Name}' is a let.");
        }

        return form is null || _reasons.HasErrors ? new(null, _reasons.ToList()) : new(new(_spec, form), []);
    }

    private bool HasNoParameters()
    {
        for (var i = 0; i < Plant.Equations.Count; i++)
        {
            var (derivative, written) = (Plant.Derivatives[i], Plant.Equations[i]);
            if (!_identities.Mentions(derivative, SymbolRole.Parameter)) continue;
            var parameter = derivative.Symbols(SymbolRole.Parameter)[0];
            _reasons.Report(Rules.ParameterInPlant, written.Blame(term => term.Symbols().Contains(parameter)),
                $"The method needs a plant that does not change, and '{parameter.Name}' is a parameter.");
        }

        return !_reasons.HasErrors;
    }

    private MatchedForm? Derive()
    {
        var settled = Plant.Derivatives.Select(Plant.Settle).Select(Plant.WithMiddleDisturbances);
        var equations = settled.Select((value, i) => new Equation(_spec.States[i].Symbol, value, Plant.Equations[i]))
            .ToList();
        var inputGains = new InputGains(equations, _identities, _reasons);
        var columns = _spec.Inputs.Select(inputGains.Of).ToList();
        var directions = columns.Contains(null)
            ? null
            : equations.Select((_, i) => columns.ConvertAll(column => column!.Direction[i])).ToList();
        var drift = new DriftMatching(Plant, equations, _identities, _reasons).Match(directions);

        var bounds = new EstimateBounds(Plant.Unknowns, _identities, _reasons, _cancellation);
        var gains = _spec.Inputs.Zip(columns, (input, column) => column is null ? null : bounds.Lambda(input, column))
            .OfType<SignedGain>().ToList();
        if (drift is null) return null;

        CheckCount(drift.Unknown.Count, SpecLimits.Unknowns, "elements of θ");
        if (bounds.Theta(drift.Unknown, WrittenShapes(), new(TakenNames())) is not { } theta || gains.Count < columns.Count)
            return null;

        // A negative gain turns its column of B round, and with it that input's row of F and d.
        return new(
            A: new(drift.A, Plant.Span),
            B: new([.. directions!.Select(row => gains.Select((gain, j) => gain.Sign * row[j]).ToList())], Plant.Span),
            F: [.. gains.Select((gain, j) => theta.Select(element => gain.Sign * element.Column[j]).ToList())],
            KnownTerm: [.. gains.Select((gain, j) => -gain.Sign * drift.Known[j])],
            Theta: [.. theta.Select(element => element.Estimate)],
            Lambda: [.. gains.Select(gain => gain.Lambda)],
            ThetaSet: null,
            FromEquations: true);
    }

    private IEnumerable<string> TakenNames() =>
    [
        .. Plant.Unknowns.Select(unknown => unknown.Name),
        .. _spec.States.Select(state => state.Name),
        .. _spec.Inputs.Select(input => input.Name),
    ];

    /// <summary>For each product that has an unknown factor, its factors of the state alone.</summary>
    private List<Expr> WrittenShapes() =>
    [
        .. Plant.Equations.SelectMany(equation => equation.Products)
            .Where(factors => factors.Any(factor => _identities.Mentions(factor, SymbolRole.Unknown)))
            .Select(factors => _spec.Graph.Multiply(factors.Where(IsOfStates)))
            .Where(shape => !shape.IsConstant)
            .Distinct(),
    ];

    private bool IsOfStates(Expr value) =>
        !value.IsConstant && !_identities.Mentions(value, SymbolRole.Unknown, SymbolRole.Input);
}
