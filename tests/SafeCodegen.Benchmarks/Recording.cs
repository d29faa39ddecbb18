using System.Globalization;
using SafeCodegen.Cli;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Benchmarks;

/// <summary>The states and nominals of a run, row by row, to step a controller through again.</summary>
internal sealed class Recording(double[] rows, int stateCount, int inputCount)
{
    public double[] Rows => rows;

    public int Count => rows.Length / (stateCount + inputCount);

    /// <summary>Where a replay writes, row by row.</summary>
    public double[] Inputs { get; } = new double[rows.Length / (stateCount + inputCount) * inputCount];

    /// <summary>Whether the rows hold nominal inputs, and not references.</summary>
    public bool HoldsInputs { get; init; }

    /// <summary>The rows that a C baseline was written for: four states and two nominals each.</summary>
    public static Recording OfFile(string name)
    {
        var cells = File.ReadLines(Data.PathOf(name + ".replay.csv")).Skip(1).SelectMany(line => line.Split(',').Take(6));
        return new([.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))], 4, 2);
    }

    /// <param name="asMeasured">With the sensors' errors, which an observer needs in order to return the same inputs again.</param>
    public static Recording OfScenario(CompiledSpec spec, bool asMeasured = false)
    {
        var (controller, scenario, rows) = (spec.CreateController(), spec.CreateScenario(), new List<double>());
        Simulator.Run(controller, scenario, new() { OnSample = sample => rows.AddRange([.. asMeasured ? sample.Measured : sample.State, .. sample.Wish]) });
        return new([.. rows], controller.Info.States.Count, controller.Info.Inputs.Count)
        {
            HoldsInputs = scenario is IDetailedScenario { Drive: ScenarioDrive.Filter },
        };
    }

    public ReadOnlySpan<double> State(int row) => rows.AsSpan(row * (stateCount + inputCount), stateCount);

    public ReadOnlySpan<double> Wish(int row) => rows.AsSpan((row * (stateCount + inputCount)) + stateCount, inputCount);

    public Span<double> Input(int row) => Inputs.AsSpan(row * inputCount, inputCount);

    public StepStatus Step(ISafeController controller, int row) =>
        HoldsInputs ? controller.Filter(State(row), Wish(row), Input(row)) : controller.Step(State(row), Wish(row), Input(row));

    public void Replay(ISafeController controller)
    {
        controller.Reset();
        for (int row = 0, count = Count; row < count; row++) Step(controller, row);
    }
}
