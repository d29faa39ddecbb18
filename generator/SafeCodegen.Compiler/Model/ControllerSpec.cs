using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>The <c>controller</c> section. What is null was left out, and the design gives it its default.</summary>
/// <param name="Span">The section, or the file's start where there is none.</param>
public sealed record ControllerSpec(SourceSpan Span)
{
    public Located<ControlMethod>? Method { get; init; }

    public Located<bool>? Guard { get; init; }

    public Located<bool>? Observer { get; init; }

    /// <summary>What <c>Track</c> steers: states, or lets of states and parameters.</summary>
    public Located<IReadOnlyList<NamedExpression>>? Outputs { get; init; }

    public Located<Combination>? Combine { get; init; }

    /// <summary>K, m by n.</summary>
    public Located<Matrix>? Gain { get; init; }

    /// <summary>A full symmetric matrix, however it was written, as the other two weights are.</summary>
    public Located<Matrix>? LqrStateWeight { get; init; }

    public Located<Matrix>? LqrInputWeight { get; init; }

    public Located<Matrix>? LyapunovWeight { get; init; }

    public Located<double>? GammaTheta { get; init; }

    public Located<double>? GammaLambda { get; init; }

    public Located<double>? GammaSafety { get; init; }

    public Located<double>? Alpha { get; init; }

    public Located<double>? Delta { get; init; }

    public Located<double>? Softmin { get; init; }

    public Located<double>? Kappa { get; init; }

    /// <summary>An expression of the <see cref="SymbolRole.Error"/> symbol. A slope s is read as s·error.</summary>
    public Located<Expr>? Window { get; init; }

    /// <summary>Null for <c>auto</c>, and a null value for <c>none</c>.</summary>
    public Located<Relaxation?>? Relax { get; init; }

    public Sampling? Sampling { get; init; }

    public Located<SmidSettings>? Smid { get; init; }

    public ImpliedChoices Implied { get; init; } = ImpliedChoices.None;
}

public enum ControlMethod
{
    Ebsf,
    Ebsb,
    Acbf,
    Racbf,

    /// <summary>Is told the true plant, so only a simulation can choose it.</summary>
    Ideal,

    /// <summary>A quadratic program with a row for each control barrier function, for any control-affine plant.</summary>
    Cbf,
}

/// <summary>How one of the paper's laws treats several barriers.</summary>
public enum Combination
{
    /// <summary>One constraint, on their softmin.</summary>
    Softmin,

    /// <summary>A constraint for each.</summary>
    Separate,
}

public enum Sampling
{
    Damped,
    Plain,
}

public sealed record Relaxation(double Inner, double Outer);

public sealed record SmidSettings(double Risk, double Noise)
{
    public static SmidSettings Default { get; } = new(0.01, 0.1);
}
