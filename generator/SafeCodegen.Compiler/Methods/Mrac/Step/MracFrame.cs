using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The frame of a controller that follows a reference model, with its design.</summary>
internal sealed class MracFrame : ControllerFrame
{
    public MracFrame(MracDesign design, ControllerDesign whole)
        : base(design.Spec, whole.Chains, OutputsOf(design), design.Spec.Matched.Theta.Select(theta => theta.Name), design.BoundsEveryColumn)
    {
        Design = design;
        Smoother = whole.Smoothing is { } gains ? new(this, Spec, gains) : null;
        AsSeen = Smoother is null ? Lowering : LoweringAt(Seen.Values);
        Guard = whole.Guard?.AddTo(this);
        Terms = [.. whole.StepChains.Select(chain => new BarrierTerm(this, chain))];
    }

    public MracDesign Design { get; }

    public IGuard? Guard { get; }

    /// <summary>At the state that the law sees.</summary>
    public Lowering AsSeen { get; }

    public MatchedSpec Spec => Design.Spec;

    public MatchedForm Plant => Design.Spec.Matched;

    public LinearDesign Linear => Design.Linear;

    /// <summary>One for each chain: its scaled last link.</summary>
    public IReadOnlyList<BarrierTerm> Terms { get; }

    /// <summary>The number of terms, with one for each row of a table.</summary>
    public int TermCount => Terms.Sum(term => term.Table?.Rows.Count ?? 1);

    public bool UsesSmid => Design.Smid is not null && Design.Adapts;

    private static IEnumerable<string> OutputsOf(MracDesign design) =>
        design.Tracking.Outputs.Select(index => design.Spec.States[index].Name);
}
