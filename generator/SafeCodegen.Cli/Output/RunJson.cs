using System.Text.Json.Nodes;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>One run for programs. docs/tool.md lists the keys.</summary>
internal static class RunJson
{
    public static JsonObject Of(ControllerInfo info, SimulationResult result)
    {
        var margins = result.Approaches.Concat(result.CoupledLimits).ToList();
        var json = new JsonObject
        {
            ["name"] = info.Name,
            ["method"] = info.Method,
            ["smid"] = info.UsesSmid,
            ["guard"] = info.IsGuarded,
            ["safe"] = result.IsSafe,
            ["diverged"] = result.Diverged,
            ["stalled"] = result.Stall is not null,
            ["stalled_since"] = result.Stall?.Since,
            ["stalled_at"] = Json(info.States, result.Stall?.State),
            ["min_margin"] = Json(result.MinMargin),
            ["min_margin_barrier"] = result.Closest.Name,
            ["min_margin_time"] = result.Closest.Time,
            ["min_margins"] = Json(margins.Select(each => each.Name!), margins.Select(each => each.Margin)),
            ["min_range_margin"] = Json(result.MinRangeMargin),
            ["margins_bounded"] = result.MarginsAreBounded,
            ["first_crossing_time"] = result.FirstCrossing?.Time,
            ["first_trouble_time"] = result.FirstUnsafeStep?.Time,
            ["first_unproved_barriers"] = new JsonArray(
                [.. result.FirstStepWith(StepStatus.Unproved)?.UnprovedBarriers.Select(name => (JsonNode)name) ?? []]),
            ["min_link"] = Json(result.LeastLink.Margin),
            ["min_link_name"] = result.LeastLink.Name,
            ["min_hbar"] = Json(result.MinSoftMargin),
            ["rms_miss"] = Json(result.RmsMiss),
            ["max_error"] = Json(result.MaxError),
            ["variation"] = Json(result.Variation),
            ["input_variation"] = Json(result.InputVariation),
            ["relative_input_variation"] = Json(result.RelativeInputVariation),
            ["chatters"] = Chatter.IsIn(result),
            ["max_input"] = Json(result.MaxInput),
            ["truth_in_sets"] = result.TruthStayedInSets,
            ["observer_misses"] = result.ObserverMisses,
            ["limit_breaches"] = result.LimitBreaches,
            ["contradictions"] = result.Contradictions,
            ["max_substeps"] = result.MaxSubsteps,
            ["steps"] = result.Steps,
        };
        foreach (var flag in StatusWords.All.Select(status => status.Flag).Order())
            json[$"{Word(flag)}_steps"] = result.StepsWith(flag);
        return json;
    }
}
