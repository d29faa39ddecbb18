using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Examples;
using static System.FormattableString;

namespace SafeCodegen.Benchmarks;

/// <summary>Steps against their baselines, each after a check that it gives the inputs that it should.</summary>
internal sealed class RatioReport(TextWriter output)
{
    private const int FleetSize = 64;

    /// <summary>How many rows each controller of a fleet is behind its neighbour, so that they take different branches.</summary>
    private const int Stagger = 213;

    private const string WithFleet = "\nemit: {fleet: true}\n";

    /// <summary>The guarded examples whose scenarios move no parameter or row, which a fleet's controllers would have to share.</summary>
    private static readonly string[] GuardedFleets = ["arm", "carriage", "convoy", "pendulum", "rover", "spindle", "swing"];

    /// <param name="examples">None for all.</param>
    public void Write(IReadOnlyList<string> examples)
    {
        output.WriteLine("| Step | Of | Best, ns | Its best, ns | Ratio of the best | Median ratio |\n|---|---|--:|--:|--:|--:|");
        foreach (var name in examples.Count > 0 ? examples : ["course", "pillar-mass", .. GuardedFleets])
        {
            if (name == "course") WriteCourse();
            else if (name == "pillar-mass") WritePillarMass();
            else WriteGuardedFleet(name);
        }
    }

    private static double[] InputsOf(Entrant entrant, Recording recording)
    {
        Array.Clear(recording.Inputs);
        entrant.Run();
        return [.. recording.Inputs];
    }

    private static void RequireSame(double[] expected, double[] actual)
    {
        if (!expected.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9))
            throw new InvalidOperationException("Two steps that are compared give different inputs.");
    }

    private static Entrant FleetOf(string spec, Recording recording, double[] expected)
    {
        var result = SpecCompiler.Compile(spec + WithFleet, new());
        var type = CompiledSpec.Load(result).Assembly.GetType(result.Files.Single(file => file.Kind == GeneratedKind.Fleet).TypeName)!;
        var fleet = new FleetReplay(type, recording, FleetSize, Stagger);
        RequireSame(expected, fleet.InputsOf(FleetSize - 1));
        return fleet.AsEntrant();
    }

    private void WriteCourse()
    {
        var (spec, rows, controller) = (Data.Spec("course"), Recording.OfFile("course"), new CourseController());
        var baseline = Entrant.Of(rows, NativeReplay.OfBaseline("course").Run);
        var inCSharp = Entrant.Of(rows, recording =>
        {
            var (given, inputs) = (recording.Rows, recording.Inputs);
            for (var k = 0; 6 * k < given.Length; k++) controller.Filter(given.AsSpan(6 * k, 4), given.AsSpan((6 * k) + 4, 2), inputs.AsSpan(2 * k, 2));
        });
        var inC = Entrant.Of(rows, NativeReplay.OfEmitted(spec).Run);
        foreach (var entrant in new[] { inCSharp, inC }) RequireSame(InputsOf(baseline, rows), InputsOf(entrant, rows));
        Row("`course`, C#", inCSharp, "`course.c`", baseline);
        Row("`course`, emitted C", inC, "`course.c`", baseline);
        WriteGuardedCourse(spec.Replace("guard: false", "guard: true", StringComparison.Ordinal), baseline, controller);
    }

    private void WriteGuardedCourse(string spec, Entrant baseline, CourseController unguarded)
    {
        var compiled = Data.Build(spec);
        var (own, guarded) = (Recording.OfScenario(compiled), compiled.CreateController());
        var inCSharp = Entrant.Of(own, recording => recording.Replay(guarded));
        Row("`course` with the guard, C#", inCSharp, "`course.c`", baseline);
        Row("`course` with the guard, emitted C", Entrant.Of(own, NativeReplay.OfEmitted(spec).Run), "`course.c`", baseline);

        // At rest in the widest clearing.
        double[] row = [4.3, 8.1, 0, 0, 0, 0];
        var far = new Recording([.. Enumerable.Repeat(row, 1000).SelectMany(each => each)], 4, 2);
        Row("A guarded step far from every barrier", Entrant.Of(far, recording => recording.Replay(guarded)),
            "the same, unguarded", Entrant.Of(far, recording => recording.Replay(unguarded)));
        Row("A fleet of `course` with the guard", FleetOf(spec, own, InputsOf(inCSharp, own)), "one guarded controller", inCSharp);
    }

    private void WritePillarMass()
    {
        var (rows, controller) = (Recording.OfFile("pillar-mass"), new PillarMassController());
        var baseline = Entrant.Of(rows, NativeReplay.OfBaseline("pillar_mass").Run);
        var single = Entrant.Of(rows, recording =>
        {
            var (given, inputs) = (recording.Rows, recording.Inputs);
            controller.Reset();
            for (var k = 0; 6 * k < given.Length; k++) controller.Step(given.AsSpan(6 * k, 4), given.AsSpan((6 * k) + 4, 2), inputs.AsSpan(2 * k, 2));
        });
        var expected = InputsOf(baseline, rows);
        RequireSame(expected, InputsOf(single, rows));
        Row("`pillar-mass`", single, "`pillar_mass.c`", baseline);
        Row("A fleet of `pillar-mass`", FleetOf(Data.Spec("pillar-mass"), rows, expected), "`pillar_mass.c`", baseline);
    }

    private void WriteGuardedFleet(string name)
    {
        var compiled = Data.Build(Data.Spec(name));
        var (own, controller) = (Recording.OfScenario(compiled), compiled.CreateController());
        var single = Entrant.Of(own, recording => recording.Replay(controller));
        Row($"A fleet of `{name}`", FleetOf(Data.Spec(name), own, InputsOf(single, own)), "one guarded controller", single);
    }

    private void Row(string name, Entrant entrant, string baselineName, Entrant baseline)
    {
        var (best, bestOfBaseline, median) = Contest.Run(entrant, baseline);
        output.WriteLine(Invariant($"| {name} | {baselineName} | {best:F1} | {bestOfBaseline:F1} | {best / bestOfBaseline:F2} | {median:F2} |"));
    }
}
