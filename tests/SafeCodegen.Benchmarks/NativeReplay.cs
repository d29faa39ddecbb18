using System.Diagnostics;
using System.Runtime.InteropServices;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Benchmarks;

/// <summary>A step in C, compiled for this machine with the system's compiler.</summary>
internal sealed class NativeReplay
{
    // Hidden symbols keep the call to the step direct, as it is in a program.
    private static readonly string[] Flags = ["-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", "-fvisibility=hidden"];

    private readonly Replay _replay;

    private NativeReplay(string driver, IReadOnlyList<GeneratedFile> files) => _replay = Load<Replay>(Compile(driver, files), "replay");

    private delegate void Replay(in double rows, int count, ref double inputs);

    /// <summary>A loaded library of one of the baseline's files, beside emitted ones.</summary>
    public static nint Compile(string driver, IReadOnlyList<GeneratedFile> files, params string[] options)
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        foreach (var file in files) File.WriteAllText(Path.Combine(folder, file.FileName), file.Text);
        var library = Path.Combine(folder, "replay.so");
        using var compiler = Process.Start(
            "cc", [.. Flags, .. options, "-I", folder, Data.PathOf(driver), .. Directory.GetFiles(folder, "*.c"), "-o", library, "-lm"]);
        compiler.WaitForExit();
        if (compiler.ExitCode != 0) throw new InvalidOperationException($"cc could not compile {driver}.");
        var handle = NativeLibrary.Load(library);
        Directory.Delete(folder, recursive: true);
        return handle;
    }

    public static T Load<T>(nint library, string name)
        where T : Delegate => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));

    /// <summary>A step that was specialised by hand.</summary>
    public static NativeReplay OfBaseline(string name) => new($"replay_{name}.c", []);

    /// <summary>The emitted C of a variant of the course.</summary>
    public static NativeReplay OfEmitted(string spec) =>
        new("replay_emitted.c", SpecCompiler.Compile(spec, new() { InC = Precision.Double }).Files);

    public void Run(Recording recording) => _replay(in recording.Rows[0], recording.Count, ref recording.Inputs[0]);
}
