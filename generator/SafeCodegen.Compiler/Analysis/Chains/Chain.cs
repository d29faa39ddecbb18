using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>One barrier, differentiated until an input reaches it: a high-order control barrier function.</summary>
/// <param name="Name">That of the <see cref="Margin"/>, with a number after it for one of several pieces.</param>
/// <param name="Barrier">Null for a state range.</param>
/// <param name="Links">ψ₁ to ψ_r: of states, unknowns, parameters and columns, and never of disturbances.</param>
/// <param name="Divisor">What the paper's laws divide the last link by, if anything.</param>
public sealed record Chain(string Name, BarrierSpec? Barrier, IReadOnlyList<Expr> Links, Expr? Divisor)
{
    /// <summary>
    /// The barrier as written, which is what users see. Its pieces share it, and it is the least of their first links.
    /// </summary>
    public NamedExpression Margin { get; init; } = new(Name, Links[0]);

    /// <summary>
    /// Expressions that must not be negative for a disturbance's worst end to be the one in the links. That is proved
    /// inside the state ranges, and has to be checked outside them. Nearly always empty.
    /// </summary>
    public IReadOnlyList<Expr> Premises { get; init; } = [];

    /// <summary>The k of a method's row ψ_r' ≥ −k(ψ_r), where the spec gives one in place of the controller's alpha.</summary>
    public ClassKSpec? RowClassK { get; init; }

    public int RelativeDegree => Links.Count;

    public Expr LastLink => Links[Links.Count - 1];

    /// <summary>z: the last link as the paper's laws scale it.</summary>
    public Expr SoftminTerm => Divisor is null ? LastLink : LastLink / Divisor;

    /// <summary>∂ψ_r/∂x, by state.</summary>
    public IReadOnlyList<Expr> Gradient => Rate.Gradient;

    /// <summary>The part of ψ_r' that comes from the rates of parameters and columns.</summary>
    public Expr ExplicitRate => Rate.Explicit;

    /// <summary>a in ψ_r' = a + Σ bⱼ·uⱼ: the Lie derivative along f₀, plus <see cref="ExplicitRate"/>.</summary>
    public Expr Drift => Rate.Drift;

    /// <summary>b, by input: the input authority L_g ψ_r. One that is identically zero is written as 0.</summary>
    public IReadOnlyList<Expr> InputGains => Rate.InputGains;

    /// <summary>
    /// No link jumps along a path on which none of these is 0, inside the ranges or not. Empty for most chains.
    /// </summary>
    public IReadOnlyList<Expr> Jumps => Rate.Jumps;

    /// <summary>Its parts are worked out when first asked for.</summary>
    internal LinkRate Rate { get; init; } = null!;

    /// <summary>The margins that users see, each with the first chain behind it.</summary>
    public static IReadOnlyList<Chain> OnePerMargin(IEnumerable<Chain> chains) =>
        [.. chains.GroupBy(chain => chain.Margin.Name, (_, pieces) => pieces.First())];

    internal SourceSpan SpanIn(Spec spec) => Barrier?.Span ?? RangeIn(spec).Span;

    internal Located<IReadOnlyList<Expr>> AlphaIn(Spec spec) => Barrier?.Alpha ?? RangeIn(spec).Alpha;

    internal Located<IReadOnlyList<ClassKSpec>>? ClassKIn(Spec spec) => Barrier is null ? RangeIn(spec).ClassK : Barrier.ClassK;

    internal BrakingCurve? CurveIn(Spec spec) => spec.CurveOf(SpanIn(spec));

    /// <summary>How many times steeper than α·h its braking curve is at the boundary.</summary>
    internal double SteepeningIn(Spec spec) =>
        CurveIn(spec) is { } curve ? Digits.Nearest(curve.SlopeAt(0) / AlphaIn(spec).Value[0].Value, 2) : 1;

    /// <summary>Whether every input's hold on the last link may vanish somewhere in the ranges.</summary>
    internal bool CanLoseAuthorityIn(Spec spec) =>
        InputGains.All(gain => Tape.Enclose(gain, new Domain(spec, Barrier?.Table).RangeOf).Contains(0));

    /// <summary>The entry of the spec that its settings go on, in words.</summary>
    internal string OwnerIn(Spec spec) => Barrier is null ? $"the state {RangeIn(spec).Name}" : Margin.Name.Split('.')[0];

    /// <summary>The state whose range this chain enforces.</summary>
    internal StateSpec RangeIn(Spec spec) => spec.States[Links[0].Symbols()[0].Index];
}
