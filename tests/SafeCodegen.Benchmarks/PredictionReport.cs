using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Runtime;
using static System.FormattableString;

namespace SafeCodegen.Benchmarks;

/// <summary>The steps that move sets: a backup's against one simulation of its horizon, and the observer's against a plain guard.</summary>
internal sealed class PredictionReport(TextWriter output)
{
    private const int LeastRepeats = 5, SimulatedStates = 16;

    private static readonly string[] Backups = ["hover", "drone", "agv", "walker", "plane", "joint"];

    private delegate int NativeStep(int isFirst, in double state, in double wish, ref double input);

    private delegate double Simulation(in double start);

    /// <param name="examples">None for all, and "growth" for the sizes.</param>
    public void Write(IReadOnlyList<string> examples)
    {
        output.WriteLine("| Step | Mean, µs | Worst, µs | Sample, µs | Against | µs | Ratio |\n|---|--:|--:|--:|---|--:|--:|");
        foreach (var name in examples.Count > 0 ? examples : ["servo", "axis", "stage", .. Backups, "growth"])
        {
            if (name == "growth") WriteGrowth();
            else if (Backups.Contains(name)) WriteBackup(name);
            else WriteObserver(name);
        }
    }

    private static Run RunOf(string spec, bool inC)
    {
        var compiled = Data.Build(spec);
        var (recording, controller) = (Recording.OfScenario(compiled, asMeasured: true), compiled.CreateController());
        if (!inC) return new(recording, controller.Info, row => Step(controller, recording, row));

        var files = SpecCompiler.Compile(spec, new() { InC = Precision.Double }).Files;
        var library = NativeReplay.Compile("step_emitted.c", files, $"-DHEADER=\"{files[0].FileName}\"", $"-DNAME={files[0].TypeName}");
        var step = NativeReplay.Load<NativeStep>(library, "step");
        return new(recording, controller.Info, row =>
            (StepStatus)step(row == 0 ? 1 : 0, in recording.State(row)[0], in recording.Wish(row)[0], ref recording.Input(row)[0]));
    }

    private static StepStatus Step(ISafeController controller, Recording recording, int row)
    {
        if (row == 0) controller.Reset();
        return recording.Step(controller, row);
    }

    /// <summary>The people stand in a line beside the aisle, so that ever more of them are near.</summary>
    private static string AmongPeople(int count) => Data.Spec("agv").Replace(
        "backup:",
        "  people:\n    keep: (x - px)^2 + (y - py)^2 >= 0.25\n    each:\n"
        + string.Concat(Enumerable.Range(0, count).Select(k => Invariant($"      - {{px: {20.0 * k / count}, py: 2.2}}\n"))) + "backup:",
        StringComparison.Ordinal);

    private void WriteBackup(string name)
    {
        var simulate = NativeReplay.Load<Simulation>(NativeReplay.Compile("rollouts.c", []), "simulate_" + name);
        foreach (var inC in new[] { false, true })
        {
            var run = RunOf(Data.Spec(name), inC);
            var rows = run.Recording;
            Row($"`{name}`, {(inC ? "C" : "C#")}", run.AsEntrant(), run.Info, "RK4", new(
                [() =>
                {
                    for (var k = 0; k < SimulatedStates; k++) simulate(in rows.State(k * rows.Count / SimulatedStates)[0]);
                }],
                SimulatedStates));
        }
    }

    private void WriteObserver(string name)
    {
        foreach (var inC in new[] { false, true })
        {
            var (run, swing) = (RunOf(Data.Spec(name), inC), RunOf(Data.Spec("swing"), inC));
            Row($"`{name}`, {(inC ? "C" : "C#")}", run.AsEntrant(turnLength: 100), run.Info, "`swing`", swing.AsEntrant(swing.Recording.Count), run.AsEntrant());
        }
    }

    private void WriteGrowth()
    {
        var joint = Data.Spec("joint");
        Compare("`joint`, ten times the horizon", Regex.Replace(joint, @"horizon: \S+", "horizon: 8"), "`joint`", joint);
        Compare("`agv` among 200 people", AmongPeople(200), "among 20", AmongPeople(20));

        void Compare(string name, string large, string smallName, string small)
        {
            var (run, smaller) = (RunOf(large, inC: true), RunOf(small, inC: true).AsEntrant());
            var (own, other) = (Contest.LeastOfEachTurn(run.AsEntrant(), LeastRepeats), Contest.LeastOfEachTurn(smaller, LeastRepeats));
            Print(name + ", C", own.Sum(), own.Max() * own.Length, run.Info, smallName, other.Sum());
        }
    }

    /// <param name="byStep">The same with a turn for each step, if the entrant has longer ones.</param>
    private void Row(string name, Entrant entrant, ControllerInfo info, string baselineName, Entrant baseline, Entrant? byStep = null)
    {
        var (best, bestOfBaseline, _) = Contest.Run(entrant, baseline);
        var steps = Contest.LeastOfEachTurn(byStep ?? entrant, LeastRepeats);
        Print(name, best, steps.Max() * steps.Length, info, baselineName, bestOfBaseline);
    }

    private void Print(string name, double mean, double worst, ControllerInfo info, string baselineName, double baseline) => output.WriteLine(Invariant(
        $"| {name} | {mean / 1e3:G3} | {worst / 1e3:G3} | {info.SampleTime * 1e6:N0} | {baselineName} | {baseline / 1e3:G3} | {mean / baseline:F1} |"));

    private sealed record Run(Recording Recording, ControllerInfo Info, Func<int, StepStatus> Step)
    {
        public Entrant AsEntrant(int turnLength = 1) => new(
            [.. Enumerable.Range(0, Recording.Count).Chunk(turnLength).Select(rows => (Action)(() =>
            {
                foreach (var row in rows)
                {
                    if (!Step(row).IsSafe()) throw new InvalidOperationException("A replayed step is not safe, so it is not the recorded one.");
                }
            }))],
            Recording.Count);
    }
}
