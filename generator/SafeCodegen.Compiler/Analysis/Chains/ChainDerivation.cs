using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>What a chain is made from: a barrier, a piece of one, or a side of a range.</summary>
/// <param name="Name">For messages: the barrier's, or the state's.</param>
internal sealed record ChainSource(
    string Name,
    Expr Margin,
    Located<IReadOnlyList<Expr>> Alpha,
    BarrierSpec? Barrier,
    SourceSpan Span)
{
    public BarrierTable? Table => Barrier?.Table;

    public Located<IReadOnlyList<ClassKSpec>>? ClassK { get; init; } = Barrier?.ClassK;
}

/// <summary>
/// Makes one chain: ψ₁ = h and ψᵢ₊₁ = ψᵢ' + kᵢ(ψᵢ), up to the first link whose derivative holds an input.
/// </summary>
internal sealed class ChainDerivation(
    PlantFlow flow,
    ChainSource source,
    DiagnosticBag diagnostics,
    WorkBudget budget,
    CancellationToken cancellation)
{
    private readonly List<Expr> _links = [source.Margin];
    private readonly List<LinkStep> _steps = [];
    private readonly OddContinuation _continuation = new();
    private readonly WorstDisturbance _worst = new(new(flow.Spec, source.Table), flow.Zero, budget);

    private Expr? _curve;

    private Spec Spec => flow.Spec;

    private Expr LastLink => _links[_links.Count - 1];

    /// <summary>Null after an error, and with no error where no input reaches the margin.</summary>
    public Chain? Derive()
    {
        // An input that is absent from the first n derivatives is absent from all.
        while (_links.Count <= Spec.States.Count && flow.MayBeReached(LastLink))
        {
            cancellation.ThrowIfCancellationRequested();
            var gains = flow.InputGains(LastLink);
            if (gains.Any(gain => !gain.IsZero)) return Finish(gains);
            if (Slopes.Gradient(LastLink).All(flow.Zero.Holds) || !AddLink()) break;
        }

        return null;
    }

    private bool AddLink()
    {
        if (_worst.Of(_continuation.Tidy(flow.Rate(LastLink, source.Table))) is not { } rate)
        {
            ReportDisturbance();
            return false;
        }

        var classK = source.ClassK is { } written ? ForThisLink(written.Value) : null;
        if (classK is not null && !new ClassKCheck(Spec, diagnostics, budget).Holds(classK, LastLink, source.Table))
            return false;
        var curve = Spec.CurveOf(source.Span);
        if (classK is null && curve is null) _steps.Add(new(rate, ForThisLink(source.Alpha.Value)));
        var alpha = curve is null ? ForThisLink(source.Alpha.Value) : Spec.Graph.Number(Digits.Exact(curve.Line));
        var allowance = classK is null ? alpha * LastLink : _continuation.Apply(classK, LastLink);
        var link = flow.Arrange(rate + allowance);

        // Added to the finished link, a curve cannot lower that link's enclosure where h is not negative.
        _curve = curve is null ? null : _continuation.Apply(curve.WithoutLine(Spec.Graph), LastLink);
        _links.Add(_curve is null ? link : link + _curve);
        return true;
    }

    private T ForThisLink<T>(IReadOnlyList<T> settings) => settings[Math.Min(_links.Count, settings.Count) - 1];

    private Chain? Finish(Expr[] gains)
    {
        var authority = new InputAuthority(flow, source, _links, gains, diagnostics);
        if (!authority.IsSameInEveryRow(cancellation) || !authority.IsSure()) return null;
        authority.WarnIfTiny();
        return new(source.Name, source.Barrier, _links, Divisor())
        {
            Premises = _worst.Premises,
            Rate = new(flow, source.Table, _links, _steps, gains, _continuation.Tidy),
        };
    }

    /// <summary>Only the paper's laws scale a link.</summary>
    private Expr? Divisor()
    {
        if (source.Barrier is not { } barrier || Spec is not MatchedSpec) return null;
        var plain = _curve is null ? LastLink : LastLink - _curve;
        var scales = barrier.Normalize == Normalization.Auto && !Slopes.IsAffine(plain, flow.Zero);
        return scales
            ? ((new Rational(1, 4) * Slopes.SquaredNorm(plain, flow.Zero)) + 1).Sqrt()
            : barrier.Divisor?.Value;
    }

    private void ReportDisturbance()
    {
        var (disturbance, coefficient) = _worst.Obstacle!.Value;
        var (name, range) = (disturbance.Name, disturbance.Range.Describe());
        var cause = coefficient.IsZero
            ? "it acts through a jump"
            : $"its coefficient there, {Formula.Of(coefficient, 80)}, was not proved to keep one sign";
        diagnostics.Report(Rules.DisturbanceBeforeInput, source.Span,
            Say($"The disturbance '{name}' reaches '{source.Name}' at derivative {_links.Count}, before any input, ")
            + Say($"and has no worst end: {cause}. ")
            + $"Make it a measured state, '{name}: {{range: {range}, enforce: false}}', "
            + "whose rate of change is the disturbance; or an unknown, if it is constant.");
    }
}
