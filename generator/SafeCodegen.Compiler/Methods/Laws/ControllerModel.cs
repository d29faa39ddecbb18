using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The frame of a controller that follows a reference model, with its design.</summary>
internal sealed class ControllerModel(ControllerDesign design) : ControllerFrame(
    design.Spec, design.Chains, design.Tracking.Outputs.Select(index => design.Spec.States[index].Name),
    ((MatchedSpec)design.Spec).Matched.Theta.Select(theta => theta.Name),
    boundsEveryColumn: design.Tuning.Method == ControlMethod.Ebsb)
{
    private readonly Dictionary<bool, IReadOnlyList<Member>> _members = [];

    public ControllerDesign Design => design;

    public MatchedSpec Spec => (MatchedSpec)Design.Spec;

    public Tuning Tuning => Design.Tuning;

    public LinearDesign Linear => Design.Linear;

    public StructShape State => Ports.State;

    public StructShape Input => Ports.Input;

    public StructShape Theta => Ports.Theta;

    public bool Adapts => Tuning.Method != ControlMethod.Ideal;

    public bool UsesSmid => Tuning.Smid is not null && Adapts;

    public bool IsComparisonMethod => Tuning.Method is ControlMethod.Acbf or ControlMethod.Racbf;

    /// <summary>With nothing unknown E is 0, and rounding alone would pass it.</summary>
    public bool WatchesErrorBound => Adapts && Linear.ErrorBound > 0;

    /// <summary>The members of h̄, or else those of the comparison methods: the spec's barriers unscaled, and the ranges only if there are none.</summary>
    public IReadOnlyList<Member> Members(bool scaled) => _members.TryGetValue(scaled, out var known) ? known : _members[scaled] =
        [.. Design.Chains.Where(chain => scaled || chain.Barrier is not null || Spec.Barriers.Count == 0)
            .Select(chain => new Member(this, scaled ? chain : chain with { Divisor = null }))];
}
