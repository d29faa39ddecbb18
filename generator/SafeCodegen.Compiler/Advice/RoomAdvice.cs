using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Measures the room that a guarded controller leaves, and says where that is little.</summary>
internal static class RoomAdvice
{
    private const double FewStarts = 0.01;

    /// <summary>Null where there is no guard, or no chain.</summary>
    public static Room? Check(ControllerDesign design, ConditionList conditions, CancellationToken cancellation)
    {
        if (design.Guard is not { } guard || design.Spec.Backup is not null) return null;

        var crowdings =
            Crowding.Of(design.Spec, design.StepChains, (chain, rest) => OffsetOf(design, chain, rest), cancellation);
        var share = ProvableStarts.Share(guard.Design!, cancellation);
        var starts = Say($"{Digits.Nearest(100 * share, 2)}% of the states tried in the ranges are a provable start");
        var crowded = crowdings.FirstOrDefault(crowding => crowding.IsCrowded);
        var verdict = ConditionList.HoldsIf(crowded is null && share >= FewStarts, Verdict.Note);
        var condition = new Condition("room", "the chains leave room", verdict, Basis.Searched,
            crowded is null ? $"{starts}." : $"{starts}, and {crowded.Finding}.",
            crowded?.Remedy ?? "That is usual with many states, or ranges far wider than the barriers. Otherwise raise "
                + $"the alphas, if the limits can brake for that. {BackupSuggestion.For(design.Spec)}");

        // Where the guard can prove nothing for want of room, that has been said.
        if (crowded is null || !conditions.All.Any(other => other.Finding.Contains(crowded.Finding)))
            conditions.Add(condition with { NeedsAttention = crowded is not null }, crowded?.Chain.SpanIn(design.Spec));
        return new([.. Standoffs(design, crowdings)], share);
    }

    private static IEnumerable<KeyValuePair<string, double?>> Standoffs(
        ControllerDesign design, IReadOnlyList<Crowding> crowdings)
    {
        var byMargin = crowdings
            .SelectMany(crowding => MarginsOf(crowding.Chain).Select(name => (Name: name, crowding.Standoff)))
            .ToLookup(found => found.Name, found => (double?)found.Standoff);
        return Chain.OnePerMargin(design.Chains).Select(chain => new KeyValuePair<string, double?>(
            chain.Margin.Name,
                byMargin[chain.Margin.Name].Max() is { } most && most.IsFinite() ? Digits.Nearest(most, 2) : null));

        static IReadOnlyList<string> MarginsOf(Chain chain) =>
            chain.Barrier?.Table is { IsFixed: true } folded ? folded.Members : [chain.Margin.Name];
    }

    /// <summary>
    /// What the method keeps off a last link beyond the guard's needs: δ/α, and room for a jump of the state.
    /// </summary>
    private static double OffsetOf(ControllerDesign design, Chain chain, RestAtBoundary rest)
    {
        var isSteady = design.Smoothing is not null && !chain.CanLoseAuthorityIn(design.Spec);
        var jump = isSteady ? 0 : rest.Blur(LinkRule.AllOf(chain, design.Spec));
        if (design.Law is not MracDesign { Settings: var settings }) return jump;
        var scale = chain.SteepeningIn(design.Spec) * (chain.Divisor is { } divisor ? rest.ValueOf(divisor) : 1);
        return jump + (scale * settings.Delta / settings.Alpha);
    }
}
