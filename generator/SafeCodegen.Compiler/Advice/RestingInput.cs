using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Looks for a plant that the input limits cannot even hold still, such as a drone too heavy to hover.</summary>
internal static class RestingInput
{
    private const int RandomPlaces = 8;

    /// <summary>Describes a plant within the ranges that could be held at none of the set points tried.</summary>
    public static string? FindUnholdable(MracDesign law)
    {
        // Otherwise another mix of inputs, or of untracked states, might do.
        var spec = law.Spec;
        if (law.Linear.HeldBInverse is null || law.Tracking.Outputs.Count < spec.Inputs.Count) return null;

        var rests = Rests(law).ToList();
        var load = new MatchedLoad(spec);
        foreach (var plant in CornerPlant.Some(spec))
        {
            var loads = rests.ConvertAll(rest => load.At(rest.State, plant.Theta));
            for (var j = 0; j < spec.Inputs.Count; j++)
            {
                if (spec.Inputs[j].Limits is not { } limits) continue;

                // Needs on both sides of the limits mean that some place in between will do.
                var needs = rests.Select((rest, i) => (rest.Command[j] + loads[i][j]) / plant.Lambda[j]).ToList();
                if (needs.TrueForAll(need => need > limits.High) || needs.TrueForAll(need => need < limits.Low))
                    return Describe(spec, plant, spec.Inputs[j], needs[0]);
            }
        }

        return null;
    }

    /// <summary>Where the reference model settles for some set points, and its Kx + r there.</summary>
    private static IEnumerable<(double[] State, double[] Command)> Rests(MracDesign law)
    {
        var (linear, outputs) = (law.Linear, law.Tracking.Outputs);
        var (sampler, box) = (new Sampler(), Domain.StateBox(law.Spec));
        double[][] places =
        [
            BranchAndBound.Centre(box),
            [.. box.Select(side => side.Clamp(0))],
            .. Enumerable.Range(0, RandomPlaces).Select(_ => sampler.InsideOrOnFaces(box)),
        ];

        var closedLoop = linear.ClosedLoop.ToDense().LU();
        foreach (var place in places)
        {
            var reference = law.Tracking.Gains[0].ToDense() * Dense.Of(outputs.Count, 1, (i, _) => place[outputs[i]]);
            var state = -closedLoop.Solve(linear.B.ToDense() * reference);
            var command = (linear.K.ToDense() * state) + reference;
            yield return (state.ToColumnMajorArray(), command.ToColumnMajorArray());
        }
    }

    private static string Describe(Spec spec, CornerPlant plant, InputSpec input, double need)
    {
        var values = spec.Plant.Unknowns.Select((unknown, k) => Say($"{unknown.Symbol.Name} = {plant.Unknowns[k]}")).ToList();
        var which = values.Count == 0 ? "" : " with " + Wording.List(values);
        return Say($"Holding the plant{which} at rest takes {input.Name} = {need}, outside its limits, ")
            + "and no set point tried was within them.";
    }
}
