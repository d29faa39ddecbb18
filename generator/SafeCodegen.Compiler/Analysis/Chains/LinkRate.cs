using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The time derivative of a chain's last link, in parts.</summary>
/// <param name="tidy">Simplifies a derivative of the links.</param>
/// <param name="gains">L_g of the last link, as found in deciding that it is the last.</param>
internal sealed class LinkRate(
    PlantFlow flow,
    BarrierTable? table,
    IReadOnlyList<Expr> links,
    IReadOnlyList<Expr> gains,
    Func<Expr, Expr> tidy)
{
    public IReadOnlyList<Expr> Gradient => field ??= [.. flow.Gradient(LastLink).Select(Arranged)];

    public Expr Explicit => field ??= Arranged(flow.ExplicitRate(LastLink, table));

    public Expr Drift => field ??= flow.Arrange(LastLink.Graph.Dot(Gradient, flow.Spec.Plant.Drift) + Explicit);

    public IReadOnlyList<Expr> InputGains => field ??= [.. gains.Select(Arranged)];

    public IReadOnlyList<Expr> Jumps => field ??= JumpSurfaces.Of(links, new(flow.Spec, table));

    private Expr LastLink => links[links.Count - 1];

    private Expr Arranged(Expr derivative) => flow.Arrange(tidy(derivative));
}
