using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Looks for a plant that the input limits cannot even hold still, such as a drone that is too heavy to hover.</summary>
internal static class RestingInput
{
    private const int Places = 8;

    /// <summary>Describes a plant within the ranges that could be held at none of the set points tried, if one is found.</summary>
    public static string? FindUnholdable(ControllerDesign design)
    {
        var (spec, linear) = (design.Spec, design.Linear);

        // Otherwise another mix of inputs, or of untracked states, might do.
        if (linear.HeldBInverse is null || design.Tracking.Outputs.Count < spec.Inputs.Count) return null;
        var (sampler, box) = (new Sampler(), Domain.StateBox(spec));
        double[][] places =
            [BranchAndBound.Centre(box), [.. box.Select(side => side.Clamp(0))], .. Enumerable.Range(0, Places).Select(_ => sampler.InsideOrOnFaces(box))];
        var closedLoop = linear.ClosedLoop.ToDense().LU();
        var rests = places.Select(place =>
        {
            var reference = design.Tracking.Gains[0].ToDense() * Dense.Of(design.Tracking.Outputs.Count, 1, (i, _) => place[design.Tracking.Outputs[i]]);
            var state = -closedLoop.Solve(linear.B.ToDense() * reference);
            var push = (linear.K.ToDense() * state) + reference;
            return (State: state.Column(0).ToArray(), Push: push.Column(0).ToArray());
        }).ToList();

        var load = new MatchedLoad(spec);
        foreach (var (truth, theta, lambda) in CornerPlant.Some(spec))
        {
            var inputs = rests.Select(rest => load.At(rest.State, theta).Select((needed, j) => (rest.Push[j] + needed) / lambda[j]).ToArray()).ToList();
            for (var j = 0; j < lambda.Length; j++)
            {
                // Needs on both sides of the limits mean that some place in between will do.
                if (spec.Inputs[j].Limits is not { } limits || !(inputs.All(input => input[j] > limits.High) || inputs.All(input => input[j] < limits.Low)))
                    continue;
                var which = truth.Length == 0 ? ""
                    : " with " + Wording.List([.. spec.Plant.Unknowns.Select((unknown, k) => Say($"{unknown.Symbol.Name} = {truth[k]}"))]);
                return Say($"Holding the plant{which} at rest takes {spec.Inputs[j].Name} = {inputs[0][j]}, outside its limits, and no set point tried was within them.");
            }
        }

        return null;
    }
}
