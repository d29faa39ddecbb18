using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;
using static SafeCodegen.Compiler.Steps.StepConstants;

namespace SafeCodegen.Compiler.Methods.Ebsf;

/// <summary>
/// The error-based safety filter: within a window that grows with |e|, β blends in the worst plant of Θ and L.
/// </summary>
internal sealed class EbsfLaw(MracFrame frame, EbsfDesign design) : ReferenceDynamicsLaw(frame)
{
    /// <summary>From this value down, β is 1 under plain sampling.</summary>
    private static readonly Op Bottom = Delta / (3 * Alpha);

    private Op? _top;

    private StructShape Inputs => Frame.Ports.Input;

    public override Op WindowTop(StepValues step)
    {
        if (_top is not null) return _top;
        var window = step.Code.Let("window", new Lowering(_ => step.ErrorNorm).Of(design.Window));
        if (design.Window is not (Symbol or Sum { Terms: [{ Value: Symbol }] })) step.Flags.Watch([window]);
        return _top = step.Code.Let("top", Op.Greater(window, 2 * Bottom));
    }

    public override Constraint Tighten(StepValues step, Op value, IReadOnlyList<Op> authority, Op need)
    {
        var code = step.Code;
        var tightNeed = code.Declare("need", need);
        var (below, above) = (DeclareSlopes("slope below"), DeclareSlopes("slope above"));
        code.Remark("Within the window, β blends in the worst plant of Θ and L.");
        var top = WindowTop(step);
        using (code.When(value < top, "inWindow"))
        {
            var (load, expectedLoad) = step.LoadAlong(authority);
            var loadGap = code.Let("loadGap", step.Theta.Support(load) - expectedLoad);
            var widening = design.Sampling == Sampling.Damped ? code.Let("widening", Widening(step, authority, loadGap)) : 0;
            var beta = code.Let("beta", Op.Lesser((top - value) / (top - Bottom + widening), 1));
            step.NoteCaution(beta);
            tightNeed.Value += beta * loadGap;
            for (var j = 0; j < authority.Count; j++)
            {
                if (below[j] is { } slopeBelow && above[j] is { } slopeAbove)
                    (slopeBelow.Value, slopeAbove.Value) = WorstSlopes(step, j, authority[j], beta);
            }
        }

        return new(Slopes(below), Slopes(above), tightNeed.Value);

        // A known gain has no kink.
        Cell?[] DeclareSlopes(string suffix) => [.. Inputs.Locals(suffix).Select((name, j) =>
            IsUnknown(j) && !authority[j].Is(0) ? code.Declare(name, authority[j]) : null)];

        Op[] Slopes(Cell?[] cells) => [.. cells.Select((cell, j) => cell?.Value ?? authority[j])];
    }

    private bool IsUnknown(int input) => Frame.Plant.Lambda[input].Range.Width > 0;

    /// <summary>
    /// w·(1 − β + βλ/λ̂) at the two ends of λ's range, the one that does less for the barrier on each side of 0.
    /// </summary>
    private (Op Below, Op Above) WorstSlopes(StepValues step, int input, Op authority, Op beta)
    {
        var (code, name) = (step.Code, Inputs.Names[input]);
        var modelShare = code.Name("modelShare", 1 - beta);
        var plantShare = code.Name(name + " plant share", beta * step.InverseLambda[input]);
        var weakest = code.Let(name + " weakest", authority * (modelShare + (plantShare * step.Lambda.Low[input])));
        var strongest = code.Let(name + " strongest", authority * (modelShare + (plantShare * step.Lambda.High[input])));
        return (Op.Greater(weakest, strongest), Op.Lesser(weakest, strongest));
    }

    /// <summary>How far one held step can move the barrier beyond what the estimates expect.</summary>
    private Op Widening(StepValues step, IReadOnlyList<Op> authority, Op loadGap)
    {
        var (code, lambda) = (step.Code, step.Lambda);
        var lastInput = code.Cells(step.State.LastInput).Values();
        var push = code.LetAll(Inputs.Locals("push"), authority.Zip(lastInput, (w, u) => w * u));
        var unknown = Enumerable.Range(0, authority.Count).Where(IsUnknown).ToList();
        var gainGap = Op.Sum(unknown.Select(j =>
            (push[j] * lambda.Values[j]) - Op.Lesser(push[j] * lambda.Low[j], push[j] * lambda.High[j])));
        var ratios = unknown.Select(j => lambda.High[j] * step.InverseLambda[j]);
        var overshoot = Op.Reduce([.. ratios.DefaultIfEmpty(1)], Op.Greater);

        // Under SMID with a set that is not a box, an estimate may lie just outside the box.
        return SampleTime * Op.Greater(code.Let("rateGap", loadGap + gainGap), 0) * overshoot;
    }
}
