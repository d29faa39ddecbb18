using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What a slew, and a limit that couples inputs, ask of the rest of a spec.</summary>
internal static class ActuatorChecks
{
    /// <summary>The pace is for an input that starts at the far end of its range, which is seldom so.</summary>
    private const double Tolerance = 2;

    /// <summary>Reports what cannot be built.</summary>
    public static bool Accepts(Spec spec, bool isFromPaper, DiagnosticBag diagnostics)
    {
        var errorsBefore = diagnostics.ErrorCount;
        if (isFromPaper && spec.HasSlewOrCoupledLimits)
        {
            var slewed = spec.Inputs.FirstOrDefault(input => input.Slew is not null);
            Refuse(slewed?.Span ?? spec.CoupledLimits[0].Span,
                $"The paper's methods know nothing of {(slewed is null ? "a limit that couples inputs" : "'slew'")}. "
                + "Leave the method out, or give cbf.");
        }

        foreach (var limit in spec.CoupledLimits)
        {
            if (spec.Backup is not null)
            {
                Refuse(limit.Span, $"A backup cannot keep '{limit.Name}', which couples inputs. "
                    + "Give the inputs ranges that lie within it, and remove it.");
            }
            else if (spec.Inputs.FirstOrDefault(input => input.Limits is not { IsBounded: true }) is { } unbounded)
            {
                Refuse(unbounded.Span, $"Beside '{limit.Name}', which couples inputs, every input needs a range. "
                    + $"Give '{unbounded.Name}' one, however wide.");
            }
            else if (!(limit.Margin.Evaluate(input => spec.Inputs[input.Index].Initial) >= 0))
            {
                Refuse(limit.Span, $"The inputs break '{limit.Name}' before the first step. Give them an 'initial' that keeps it.");
            }
        }

        return diagnostics.ErrorCount == errorsBefore;

        void Refuse(SourceSpan place, string message) => diagnostics.Report(Rules.ValueNotAllowed, place, message);
    }

    /// <summary>Whether the alphas that the spec gives brake early enough for its slews.</summary>
    public static void CheckPace(ControllerDesign design, ConditionList conditions)
    {
        var spec = design.Spec;
        if (!spec.HasSlew || spec.Backup is not null) return;
        var worst = design.Chains.Select(chain => (Chain: chain, Sum: SumOfAlphas(spec, chain), Most: SlewPace.OfSum(spec, chain)))
            .OrderByDescending(each => each.Sum / each.Most).First();
        var holds = worst.Sum <= Tolerance * worst.Most;
        var finding = holds
            ? "No barrier's alphas ask the inputs to move much faster than their slew."
            : Say($"The alphas of '{worst.Chain.Name}' add up to {worst.Sum} with controller.alpha, ")
                + Say($"and the slew can follow about {Digits.Nearest(worst.Most, 2)}. The brakes will come too late, and steps be Unproved.");
        conditions.Add(
            new("slew", "the alphas suit the slew", ConditionList.HoldsIf(holds), Basis.Estimated, finding,
                "Lower those alphas or leave them out; or give a 'backup', which plans for the slew."),
            worst.Chain.SpanIn(spec));
    }

    /// <summary>A class-K function has no one alpha, and is left out.</summary>
    private static double SumOfAlphas(Spec spec, Chain chain)
    {
        var hasFunction = (chain.Barrier is { } barrier ? barrier.ClassK : chain.RangeIn(spec).ClassK) is not null;
        var alphas = chain.AlphaIn(spec).Value;
        var ofLinks = Enumerable.Range(0, hasFunction ? 0 : chain.RelativeDegree - 1)
            .Sum(i => alphas[Math.Min(i, alphas.Count - 1)].Value);
        return SlewPace.RowAlpha(spec) + ofLinks;
    }
}
