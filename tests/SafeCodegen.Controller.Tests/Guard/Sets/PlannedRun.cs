using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// Drives a controller with a backup under hostile inputs. After some of its plans, it follows the law to the horizon
/// without the controller, and compares that with the barriers and with the plan's sets.
/// </summary>
internal sealed class PlannedRun
{
    private const int Steps = 120, StepsPerFuture = 6;

    private readonly Random _random;
    private readonly FinePlant _asRead;
    private readonly Func<double>[] _law;

    private PlannedRun(ControllerDesign design, int seed)
    {
        (Loop, _random, _asRead) = (new(design, seed) { WatchesMargins = true }, new(seed), new(design));
        _law = [.. design.Spec.Backup!.Law.Select(_asRead.Compile)];
    }

    public LateLoop Loop { get; }

    /// <summary>The plans that were followed to their horizon.</summary>
    public int Futures { get; private set; }

    /// <summary>The moments at which the truth was not in a plan's box.</summary>
    public int Strays { get; private set; }

    public int Contradictions { get; private set; }

    private Spec Spec => Loop.Spec;

    private double ShortestSample => Spec.SampleTime.Value - Spec.Timing.Jitter;

    public static PlannedRun Of(ControllerDesign design, ISafeController controller, int seed, int runs)
    {
        var run = new PlannedRun(design, seed);
        for (var i = 0; i < runs; i++) run.Run((IBackupController)controller);
        return run;
    }

    private void Run(IBackupController controller)
    {
        double[] nominal = [], input = [.. Spec.Inputs.Select(each => each.Initial)];
        Loop.Restart(controller);
        for (var step = 0; step < Steps; step++)
        {
            if (step % 60 == 0) nominal = [.. input.Select((_, j) => ((2 * _random.Next(2)) - 1) * (j < 2 ? 9 : 0.5))];
            if (Loop.Rows.Length > 0 && _random.Next(40) == 0) Loop.Toggle(_random.Next(Loop.Rows.Length));
            var last = input.ToArray();
            var status = Loop.Step(controller, nominal, input, isBlind: step > 0 && _random.Next(60) == 0);
            for (var j = 0; j < input.Length; j++) Assert.Equal(Limited(input[j], j, last[j]), input[j], 1e-5);

            var isNewPlan = controller.IsProved(0) && !status.HasFlag(StepStatus.Backup);
            if (isNewPlan && step % StepsPerFuture == 0) Loop.Imagine(() => FollowLaw(controller, input));
            Loop.Send(input, LateLoop.ProvedBy(controller), endsAtNextTick: true);
        }

        Contradictions += controller.Contradictions;
    }

    private void FollowLaw(IBackupController controller, double[] input)
    {
        var (period, count) = (Spec.Backup!.SamplesPerUpdate, Spec.States.Count);
        var (low, high) = (controller.PlanLow.ToArray(), controller.PlanHigh.ToArray());
        var ticks = (int)Math.Ceiling((Spec.Backup.Horizon.Value / ShortestSample) - 1e-9);
        var (updates, moments) = ((int)Math.Ceiling((ticks - 1.0) / period), low.Length / count);
        controller.ThetaEstimate.CopyTo(_asRead[SymbolRole.Unknown]);

        // A plan allows for an estimate that is off by the width of its set.
        double[] doubts = [.. controller.StateHigh.ToArray().Zip(controller.StateLow.ToArray(), (a, b) => 0.999 * (a - b))];
        for (var update = 0; update <= updates; update++)
        {
            if (update > 0) input = ApplyLaw(input, doubts);
            for (var tick = 0; tick < (update == 0 ? 1 : period); tick++) Loop.Send(input, controller.Info.Margins);

            var (back, rest) = Math.DivRem(updates - update, (updates + 1) / moments);
            var start = (moments - 1 - back) * count;
            if (rest == 0 && start >= 0 && !LateLoop.Holds(low.AsSpan(start, count), high.AsSpan(start, count), Loop.State)) Strays++;
        }

        Futures++;
    }

    private double[] ApplyLaw(double[] last, double[] doubts)
    {
        foreach (var (value, i) in Loop.Measure().Select((value, i) => (value, i)))
            _asRead[SymbolRole.State][i] = double.IsNaN(value) ? Loop.Read(Loop.State[i], doubts[i]) : value;
        Loop.ReadParameters().CopyTo(_asRead[SymbolRole.Parameter], 0);
        return [.. _law.Select((law, j) => Limited(law(), j, last[j]))];
    }

    private double Limited(double value, int j, double last)
    {
        var step = Spec.Inputs[j].Slew * ShortestSample ?? double.PositiveInfinity;
        return Math.Clamp(Spec.Inputs[j].Nearest(value), last - step, last + step);
    }
}
