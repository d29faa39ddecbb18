using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A spec whose plant has the matched form that the paper's methods ask for.</summary>
public sealed record MatchedSpec : Spec
{
    public MatchedSpec(Spec spec, MatchedForm matched)
        : base(spec) => Matched = matched;

    public MatchedForm Matched { get; }
}
