using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Reading;
using SafeCodegen.Simulation;

namespace SafeCodegen.Robots.Probe;

/// <summary>
/// Replays a scenario's states and nominal inputs through each filter by turns. A step's time is the least of several
/// passes, which leaves out what else the machine did.
/// </summary>
internal sealed unsafe partial class Timing(string baselinePath, string folder)
{
    private const int Passes = 7;

    // The baseline that culls gives no row to a pair which is further apart than this, in metres.
    private const double Cutoff = 0.2;

    private delegate void Filter(double[] state, double[] nominal, double[] input);

    public void Run(string path)
    {
        var text = File.ReadAllText(path);
        var torque = text.Replace("control: velocity", "control: torque", StringComparison.Ordinal);
        var payload = $"control: torque\n  payload: {{link: {OutputLink().Match(text).Groups[1]}, mass: [0, 3]}}";
        Console.WriteLine(
            "case, pairs | µs: baseline, culled, C#, C | ratios: C#, C | worst µs: C#, C | median difference");
        Time("velocity", text, path);
        Time("torque", torque, path);
        Time("payload", torque.Replace("control: torque", payload, StringComparison.Ordinal), path);
        Time("tenfold", BallRow()
            .Replace(text, row => string.Concat(Enumerable.Range(0, 10).Select(copy => Copy(row, copy)))), path);
    }

    [GeneratedRegex(@"outputs: \[(\w+)\.")]
    private static partial Regex OutputLink();

    [GeneratedRegex(@"( +)- \[([^,]+), ([^,]+), (.*)\]\n")]
    private static partial Regex BallRow();

    /// <summary>The clutter again, turned about the base by tenths of a turn.</summary>
    private static string Copy(Match row, int copy)
    {
        var (x, y, angle) = ($"({row.Groups[2]})", $"({row.Groups[3]})", $"({copy}*pi/5)");
        return $"{row.Groups[1]}- [{x}*cos{angle} - {y}*sin{angle}, {x}*sin{angle} + {y}*cos{angle}, "
            + $"{row.Groups[4]}]\n";
    }

    private void Time(string name, string text, string path)
    {
        var urdf = "";
        var compiled = CompiledSpec.Load(SpecCompiler.Compile(text, new() { WithScenario = true }, Linked));
        var (design, controller, samples) =
            ((RobotDesign)compiled.Design.Law, compiled.CreateController(), new List<Sample>());
        Simulator.Run(controller, compiled.CreateScenario(), new() { OnSample = samples.Add });
        var scene = Path.Combine(folder, name + ".txt");
        File.WriteAllLines(scene, new Scene(design).Lines());

        Filter[] filters =
        [
            Baseline(urdf, scene, double.PositiveInfinity), Baseline(urdf, scene, Cutoff),
            (state, nominal, input) => controller.Filter(state, nominal, input),
            InC(name, SpecCompiler.Compile(text, new() { InC = Precision.Double }, Linked).Files),
        ];
        var steps = samples.ConvertAll(sample => (State: sample.State.ToArray(), Nominal: sample.Wish.ToArray()));
        var times = Array.ConvertAll(filters, _ => Enumerable.Repeat(double.PositiveInfinity, steps.Count).ToArray());
        var inputs = Array.ConvertAll(filters, _ => steps.ConvertAll(step => new double[step.Nominal.Length]));
        for (var turn = 0; turn < Passes * filters.Length; turn++)
        {
            for (var (k, which) = (0, turn % filters.Length); k < steps.Count; k++)
            {
                var start = Stopwatch.GetTimestamp();
                filters[which](steps[k].State, steps[k].Nominal, inputs[which][k]);
                times[which][k] =
                    Math.Min(times[which][k], 1e6 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency);
            }
        }

        var means = Array.ConvertAll(times, each => each.Average());
        var differences = inputs[0].Zip(inputs[3], (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max())
            .Where((_, k) => samples[k].Status != default).Order().ToList();
        Console.WriteLine($"{name}, {design.Obstacles.Sum(each => each.Pairs)} | "
            + $"{string.Join(", ", means.Select(mean => $"{mean:F1}"))} | "
            + $"{means[2] / means[0]:F2}, {means[3] / means[0]:F2} | {times[2].Max():F0}, {times[3].Max():F0} | "
            + $"{differences[differences.Count / 2]:G2}");

        LinkedFile Linked(string named)
        {
            var file = SpecFile.Linked(named, path);
            urdf = file.Path;
            return file;
        }
    }

    private Filter Baseline(string urdf, string scene, double cutoff)
    {
        var library = NativeLibrary.Load(baselinePath);
        var open = (delegate* unmanaged<nint, nint, double, void*>)NativeLibrary.GetExport(library, "baseline_open");
        var baseline = open(Marshal.StringToCoTaskMemUTF8(urdf), Marshal.StringToCoTaskMemUTF8(scene), cutoff);
        return Calling(NativeLibrary.GetExport(library, "baseline_filter"), baseline);
    }

    private Filter InC(string name, IReadOnlyList<GeneratedFile> files)
    {
        foreach (var file in files) File.WriteAllText(Path.Combine(folder, file.FileName), file.Text);
        var (prefix, built) = (files[0].TypeName, Path.Combine(folder, name + ".so"));
        using var gcc =
            Process.Start("gcc", ["-O2", "-shared", "-fPIC", Path.Combine(folder, prefix + ".c"), "-lm", "-o", built]);
        gcc.WaitForExit();

        var library = NativeLibrary.Load(built);
        var controller = NativeMemory.AllocZeroed(
            ((delegate* unmanaged<nuint>)NativeLibrary.GetExport(library, prefix + "_size"))());
        _ = ((delegate* unmanaged<void*, int>)NativeLibrary.GetExport(library, prefix + "_init"))(controller);
        return Calling(NativeLibrary.GetExport(library, prefix + "_filter"), controller);
    }

    private static Filter Calling(nint function, void* owner) => (state, nominal, input) =>
    {
        fixed (double* x = state, wish = nominal, u = input)
            _ = ((delegate* unmanaged<void*, double*, double*, double*, int>)function)(owner, x, wish, u);
    };
}
