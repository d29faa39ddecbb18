using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Decides whether a guard works on sets in affine forms, and refuses what such a guard cannot do.</summary>
internal static class SetGuardDesigner
{
    private const int MostStates = 32, MostPiecesInSample = 100, MostPiecesInHorizon = 5000;

    /// <summary>ρ·Δt from which a tube over a whole sample is too loose to prove much, if it exists at all.</summary>
    private const double FastMode = 0.8;

    /// <summary>The key that only such a guard can honour, if the spec has one.</summary>
    public static Located<string>? KeyOf(Spec spec) => GuardKeys.OfObserver(spec).Concat(GuardKeys.OfSensedValues(spec)).FirstOrDefault();

    /// <summary>Reports what is plain from the keys alone.</summary>
    public static bool Accepts(Spec spec, bool isPaperMethod, DiagnosticBag diagnostics)
    {
        var errorsBefore = diagnostics.ErrorCount;
        if (isPaperMethod && GuardKeys.OfObserver(spec).FirstOrDefault() is { } key)
        {
            diagnostics.Report(Rules.NotWithObserver, spec.Controller.Method?.Span ?? key.Span,
                $"The paper's methods assume a loop that measures every state and acts at once, so they do not work with '{key.Value}'. "
                + "Use method cbf, or name none.");
        }

        foreach (var input in spec.Inputs.Where(input => !spec.Plant.IsAffine && input.Limits is not { IsBounded: true }))
        {
            diagnostics.Report(Rules.NotWithObserver, input.Span,
                $"The plant is not affine in its inputs, so '{input.Name}' needs both of its limits.");
        }

        return diagnostics.ErrorCount == errorsBefore;
    }

    /// <summary>For a spec that has such a key. Null after an error.</summary>
    public static GuardReport? Design(GuardRequest request, Located<string> key)
    {
        var (spec, diagnostics) = (request.Spec, request.Diagnostics);
        if (spec.Emit.Fleet is { } fleet)
            diagnostics.Report(Rules.NotWithObserver, fleet, $"A fleet does not work with '{key.Value}'. Use an array of controllers.");
        if (WithinLimits(spec, key, diagnostics) is not { } design) return null;
        foreach (var state in Observability.Hidden(design))
        {
            diagnostics.Report(Rules.NotObservable, state.Span,
                $"'{state.Name}' is not measured, no measurement reveals it, and it does not settle by itself, so the observer's set round "
                + "it could only grow. Measure it, or a state whose rate it changes.");
        }

        if (spec.Backup is null) RefuseDriftInChains(request);
        return diagnostics.HasErrors ? null : new(design, request.Chains);
    }

    /// <summary>Null, after an error, for a plant that is too large or too fast.</summary>
    public static SetDesign? WithinLimits(Spec spec, Located<string> key, DiagnosticBag diagnostics)
    {
        if (spec.States.Count > MostStates)
        {
            diagnostics.Report(Rules.TooManyPieces, key.Span,
                Say($"With '{key.Value}', a plant may have at most {MostStates} states, and this one has {spec.States.Count}."));
            return null;
        }

        var design = new SetDesign(spec);
        if (Excess(design) is not { } excess) return design;
        diagnostics.Report(Rules.TooManyPieces, excess.Span, excess.Value);
        return null;
    }

    /// <summary>For a spec that has no such key: a design where its modes call for pieces, and nothing stands in their way.</summary>
    /// <param name="failsWhole">Whether the guard that takes a sample whole could prove nothing.</param>
    public static SetDesign? ForFastModes(Spec spec, Func<bool> failsWhole)
    {
        if (spec.Emit.Fleet is not null || spec.States.Count > MostStates) return null;
        var design = new SetDesign(spec);
        var needsPieces = design.Modes.FastestRate * spec.SampleTime.Value >= FastMode
            || (design.LongestPiece < spec.SampleTime.Value && failsWhole());
        return needsPieces && Excess(design) is null ? design : null;
    }

    private static Located<string>? Excess(SetDesign design)
    {
        var (spec, rate) = (design.Spec, design.Modes.FastestRate);
        var longest = spec.SampleTime.Value + spec.Timing.Jitter;
        if (longest / design.LongestPiece > MostPiecesInSample)
        {
            return new(
                Say($"The plant has a mode of about {rate} per second, for which a sample would take more than {MostPiecesInSample} pieces. ")
                + "Sample faster, or treat that state as settled.",
                spec.SampleTime.Span);
        }

        if (spec.Backup is not { } backup) return null;
        var stages = backup.Horizon.Value / (backup.SamplesPerUpdate * (spec.SampleTime.Value - spec.Timing.Jitter));
        var isTooLong = Math.Max(stages, backup.Horizon.Value / design.LongestPiece) > MostPiecesInHorizon
            || new RolloutSchedule(spec, new(spec, design.LongestPiece)).PieceCount > MostPiecesInHorizon;
        return isTooLong
            ? new(Say($"This horizon would take more than {MostPiecesInHorizon} pieces at every step. Shorten it, or give the backup a longer sample_time."),
                backup.Horizon.Span)
            : null;
    }

    /// <summary>A later link stands for an earlier one's derivative, which a drift makes unknown.</summary>
    private static void RefuseDriftInChains(GuardRequest request)
    {
        var spec = request.Spec;
        foreach (var chain in Chain.OnePerMargin(request.Chains.Where(chain => DriftingIn(chain) is not null)))
        {
            request.Diagnostics.Report(Rules.DriftInChain, chain.SpanIn(spec),
                $"'{DriftingIn(chain)}' drifts, and changes '{chain.Margin.Name}' sooner than an input can, so no chain covers it. "
                + "Write a 'backup', which needs no chain; or give it a 'rate', and the drift to that rate.");
        }

        string? DriftingIn(Chain chain) => chain.Links.Take(chain.RelativeDegree - 1)
            .SelectMany(link => Drifts.In(link, spec, chain.Barrier?.Table)).Select(drift => drift.Symbol.Name).FirstOrDefault();
    }
}
