using System.Globalization;
using SafeCodegen.Cli;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Benchmarks;

/// <summary>The states and wishes of a run, row by row, to step a controller through again.</summary>
internal sealed class Recording(double[] rows, int stateCount, int inputCount)
{
    public double[] Rows => rows;

    public int Count => rows.Length / (stateCount + inputCount);

    /// <summary>Where a replay writes, row by row.</summary>
    public double[] Inputs { get; } = new double[rows.Length / (stateCount + inputCount) * inputCount];

    /// <summary>The rows that the C baseline was written for.</summary>
    public static Recording OfPillarMass() =>
        new([.. File.ReadLines(Data.PathOf("pillar-mass.replay.csv")).Skip(1).SelectMany(line => line.Split(','))
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))], 4, 2);

    public static Recording OfScenario(CompiledSpec spec)
    {
        var (controller, rows) = (spec.CreateController(), new List<double>());
        Simulator.Run(controller, spec.CreateScenario(), new() { OnSample = sample => rows.AddRange([.. sample.State, .. sample.Wish]) });
        return new([.. rows], controller.Info.States.Count, controller.Info.Inputs.Count);
    }

    public ReadOnlySpan<double> State(int row) => rows.AsSpan(row * (stateCount + inputCount), stateCount);

    public ReadOnlySpan<double> Wish(int row) => rows.AsSpan((row * (stateCount + inputCount)) + stateCount, inputCount);

    public Span<double> Input(int row) => Inputs.AsSpan(row * inputCount, inputCount);

    public void Replay(ISafeController controller)
    {
        controller.Reset();
        for (int row = 0, count = Count; row < count; row++) controller.Step(State(row), Wish(row), Input(row));
    }
}
