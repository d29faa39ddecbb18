using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Designs the guard, and finds out what it can promise.</summary>
internal static class GuardDesigner
{
    private const long EasiestWork = 30_000_000, WitnessWork = 15_000_000, ProofWork = 1_000_000_000;

    private const string Key = "for_all_time", Title = "no step can be unproved";

    /// <summary>Null where a spec that did not ask for the guard is better off without it.</summary>
    public static GuardReport? Design(GuardRequest request, ConditionList conditions)
    {
        var (spec, cancellation) = (request.Spec, request.Cancellation);
        if (SetGuardDesigner.KeyOf(spec) is { } key) return SetGuardDesigner.Design(request, key);
        var isUnasked = request.IsUnasked;
        GuardDesign design;
        try
        {
            design = new(spec, request.Chains, StartSet.Measured(spec), HoldTiming.OneSample(spec), cancellation)
            {
                ReportsContradictions = request.ReportsContradictions,
            };
        }
        catch (LimitExceededException limit) when (isUnasked)
        {
            return LeaveOut(request, $"the spec is too large for it: {limit.Message}");
        }

        var report = Assess(design, request, conditions);
        report?.StartIsProvable = GuardedStartCondition.Check(design, conditions);
        return report;
    }

    private static GuardReport? Assess(GuardDesign design, GuardRequest request, ConditionList conditions)
    {
        var (spec, cancellation, isUnasked) = (request.Spec, request.Cancellation, request.IsUnasked);

        // The scenario may lead to a warning, but must not choose the guard.
        if (!isUnasked && InPieces() is { } inPieces) return new(inPieces, request.Chains);
        if (Obstacle(spec.Scenario?.Start.Value) is { } obstacle)
        {
            var remedy = isUnasked && InPieces() is not null
                ? "Give guard: true, for a guard that cuts each sample into pieces."
                : "Sample faster, narrow the unknowns, or treat a fast state as settled.";
            var place = spec.SampleTime.Span;
            if (WithoutStarts(design, cancellation) is { } crowded)
                (obstacle, remedy, place) = (crowded.Finding, crowded.Remedy, crowded.Chain.SpanIn(spec));
            if (isUnasked) return LeaveOut(request, $"{obstacle}. {remedy.TrimEnd('.')}");
            var finding = $"The guard could prove no step at any state tried, as {obstacle}.";
            var advice = $"{remedy} Or give guard: false.";
            var failed = new Condition(Key, Title, Verdict.Fails, Basis.Searched, finding, advice);
            conditions.Add(failed, place, Rules.GuardCannotProve);
            return new(design, Guarantee.EachStep);
        }

        return Examine(design, request, conditions);

        SetDesign? InPieces() => SetGuardDesigner.ForFastModes(spec, failsWhole: () => Obstacle(null) is not null);

        string? Obstacle(IReadOnlyList<double>? start) =>
            EasiestStep.Obstacle(design, start, new(EasiestWork, cancellation));
    }

    /// <summary>The chain to blame where no start is provable, which no sample time can mend.</summary>
    private static Crowding? WithoutStarts(GuardDesign design, CancellationToken cancellation) =>
        ProvableStarts.Exist(design, cancellation)
            ? null
            : Crowding.Of(design.Spec, [.. design.Chains.Select(chain => chain.Chain)], (_, _) => 0, cancellation)
                .FirstOrDefault(crowding => crowding.IsCrowded);

    private static GuardReport? LeaveOut(GuardRequest request, string reason)
    {
        request.Diagnostics.Report(Rules.GuardLeftOut, request.Spec.SampleTime.Span,
            $"This controller has no guard, so its safety is only simulated: {reason}.");
        return null;
    }

    private static GuardReport Examine(GuardDesign design, GuardRequest request, ConditionList conditions)
    {
        var spec = design.Spec;
        if (new WitnessSearch(design, new(WitnessWork, request.Cancellation)).Run() is { } witness)
        {
            var advice = new WitnessAdvice(spec, witness);

            // Ranges are often wider than a plant ever goes, so one that cannot be held everywhere is only noted.
            var warns = !request.IsUnasked && (witness.Chain.Barrier is not null || advice.IsStructural);
            var verdict = warns ? Verdict.Fails : Verdict.Note;
            var found = new Condition(Key, Title, verdict, Basis.Computed, advice.Finding, advice.Remedy);
            conditions.Add(found, witness.Chain.SpanIn(spec), Rules.CannotHold, note: Rules.CannotHoldNote);
            return new(design, Guarantee.EachStep, witness);
        }

        if (!request.FullEvidence) return new(design, Guarantee.EachStep);
        var proof = new AllTimeProof(design, new(ProofWork, request.Cancellation));
        var obstacle = proof.Run();
        conditions.Add(obstacle is null ? Proved(design, proof.Boxes) : Undecided(obstacle), null);
        return new(design, obstacle is null ? Guarantee.Always : Guarantee.EachStep);
    }

    private static Condition Proved(GuardDesign design, int boxes)
    {
        var canChange = design.Chains.Any(chain => chain.Parameters.Count > 0);
        var finding = $"Proved over {NumberText.Of(boxes)} boxes, "
            + "from a safe start and while the state is in its ranges"
            + (canChange ? ", with tables as written and parameters that stay as they are." : ".");
        return new(Key, Title, Verdict.Holds, Basis.Computed, finding, null);
    }

    private static Condition Undecided(string obstacle) => new(
        Key,
        Title,
        Verdict.Unknown,
        Basis.Searched,
        $"This was neither proved nor refuted: {obstacle}.",
        "Each step still proves itself. Look for unproved steps with stress --hostile.");
}
