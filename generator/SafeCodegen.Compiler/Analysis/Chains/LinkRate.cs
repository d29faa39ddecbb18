using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>ψᵢ₊₁ = Rate + Alpha·ψᵢ.</summary>
internal sealed record LinkStep(Expr Rate, Expr Alpha);

/// <summary>The time derivative of a chain's last link, in parts.</summary>
/// <param name="steps">How each link follows from the one before. Empty for a chain with a <c>class_k</c>.</param>
/// <param name="tidy">Simplifies a derivative of the links.</param>
/// <param name="gains">L_g of the last link, as found in deciding that it is the last.</param>
internal sealed class LinkRate(
    PlantFlow flow,
    BarrierTable? table,
    IReadOnlyList<Expr> links,
    IReadOnlyList<LinkStep> steps,
    IReadOnlyList<Expr> gains,
    Func<Expr, Expr> tidy)
{
    public IReadOnlyList<Expr> Gradient => field ??= [.. flow.Gradient(LastLink).Select(Arranged)];

    public Expr Explicit => field ??= Arranged(flow.ExplicitRate(LastLink, table));

    public Expr Drift => field ??= flow.Arrange(LastLink.Graph.Dot(Gradient, flow.Spec.Plant.Drift) + Explicit);

    public IReadOnlyList<Expr> InputGains => field ??= [.. gains.Select(Arranged)];

    public IReadOnlyList<Expr> Jumps => field ??= JumpSurfaces.Of(links, new(flow.Spec, table));

    private Expr LastLink => links[links.Count - 1];

    /// <summary>
    /// The steps from link to link, and one more that gives <see cref="Drift"/> from the last rate in place of a link.
    /// Null where there is no such step, as where a disturbance was put at its worst end.
    /// </summary>
    public IReadOnlyList<LinkStep>? Recurrence()
    {
        if (steps.Count == 0) return null;
        var (rate, alpha) = steps[steps.Count - 1];
        var next = Arranged(flow.Drift(rate, table));
        return flow.Zero.Holds(Drift - next - (alpha * rate))
            ? [.. steps.Select(step => step with { Rate = flow.Arrange(step.Rate) }), new(next, alpha)]
            : null;
    }

    private Expr Arranged(Expr derivative) => flow.Arrange(tidy(derivative));
}
