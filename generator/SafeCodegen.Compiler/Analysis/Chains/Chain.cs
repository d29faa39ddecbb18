using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>One barrier, differentiated until an input reaches it.</summary>
/// <param name="Barrier">Null for a state range.</param>
/// <param name="Links">h₁ to h_r.</param>
/// <param name="Divisor">What the last link is divided by, if anything.</param>
public sealed record Chain(string Name, BarrierSpec? Barrier, IReadOnlyList<Expr> Links, Expr? Divisor)
{
    public int RelativeDegree => Links.Count;

    public Expr LastLink => Links[Links.Count - 1];

    /// <summary>z, which enters the softmin.</summary>
    public Expr Member => Divisor is null ? LastLink : LastLink / Divisor;

    internal SourceSpan SpanIn(Spec spec) => Barrier?.Span ?? RangeIn(spec).Span;

    internal Located<IReadOnlyList<Expr>> AlphaIn(Spec spec) => Barrier?.Alpha ?? RangeIn(spec).Alpha;

    /// <summary>The entry of the spec that its settings go on, in words.</summary>
    internal string OwnerIn(Spec spec) => Barrier is null ? $"the state {RangeIn(spec).Name}" : Name.Split('.')[0];

    /// <summary>The state whose range this chain enforces.</summary>
    internal StateSpec RangeIn(Spec spec) => spec.States[Links[0].Symbols()[0].Index];
}
