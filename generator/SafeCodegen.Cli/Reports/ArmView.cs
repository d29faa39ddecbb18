using System.Text.Json;
using SafeCodegen.Compiler.Methods.Robot;

namespace SafeCodegen.Cli.Reports;

/// <summary>A robot's run as the data that arm.js draws.</summary>
internal static class ArmView
{
    /// <summary>Null for any other plant. It starts at the run's closest approach.</summary>
    public static string? Of(RunTrace trace)
    {
        if (trace.Run.Design is not { Law: RobotDesign design, Spec: var spec }) return null;
        var drawing = new RobotDrawing(spec, design);
        var samples = trace.Snapshots.Append(trace.Closest).OfType<Simulation.Sample>()
            .Where(sample => sample.State.All(double.IsFinite)).OrderBy(sample => sample.Time).ToList();
        return samples.Count == 0 ? null : JsonSerializer.Serialize(new
        {
            start = Math.Max(0, samples.FindIndex(sample => ReferenceEquals(sample, trace.Closest))),
            still = drawing.Still.Select(Row),
            moments = samples.Select(sample => new
            {
                time = sample.Time,
                obstacles = drawing.MovingAt(sample.Time).Select(Row),
                arm = drawing.ArmAt(sample.State).Select(Row),
            }),
        });
    }

    private static object[] Row(Solid solid) =>
        [solid.Name, Short(solid.Radius), solid.Points.Select(point => point.Select(Short))];

    private static double Short(double length) => double.IsFinite(length) ? Math.Round(length, 4) : 0;
}
