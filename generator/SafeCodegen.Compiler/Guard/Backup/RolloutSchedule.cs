using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>A rollout's stages: one sample for the candidate, and then one for each input of the law.</summary>
internal sealed class RolloutSchedule
{
    public RolloutSchedule(Spec spec, Schedule schedule)
    {
        var (backup, period) = (spec.Backup!, spec.Backup!.SamplesPerUpdate);
        ShortestSample = spec.SampleTime.Value - spec.Timing.Jitter;

        // A horizon that is a whole number of samples must not gain one by rounding.
        Ticks = (int)Math.Ceiling(Math.Min(backup.Horizon.Value / ShortestSample * (1 - 1e-14), int.MaxValue / 2));
        StageCount = 1 + ((Ticks + period - 2) / period);
        List<PieceRun> runs = [schedule.Add(1, slot => slot)];
        for (var stage = 1; stage < Math.Min(StageCount, schedule.SlotCount + 1); stage++)
        {
            var earlier = stage - 1;
            runs.Add(schedule.Add(period, slot => slot <= earlier ? slot * period : (earlier * period) + slot - earlier));
        }

        while (runs.Count > 1 && runs[runs.Count - 1] == runs[runs.Count - 2]) runs.RemoveAt(runs.Count - 1);
        Runs = runs;
    }

    /// <summary>The steps that a plan covers.</summary>
    public int Ticks { get; }

    public double ShortestSample { get; }

    public int StageCount { get; }

    /// <summary>By stage. The last stands for all that follow it too.</summary>
    public IReadOnlyList<PieceRun> Runs { get; }

    public long PieceCount => Runs.Sum(run => (long)run.Count) + ((long)(StageCount - Runs.Count) * Runs[Runs.Count - 1].Count);
}
