using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SafeCodegen.Benchmarks;

/// <summary>The step that was specialised by hand, compiled for this machine with the system's C compiler.</summary>
internal static class CBaseline
{
    public delegate void Replay(in double rows, int count, ref double inputs);

    public static Replay Load()
    {
        var library = Data.PathOf($"baseline-{Guid.NewGuid():N}.so");

        // Hidden symbols keep the call to the step direct, as it is in a program.
        string[] flags = ["-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", "-fvisibility=hidden"];
        using var compiler = Process.Start("cc", [.. flags, Data.PathOf("replay.c"), "-o", library, "-lm"]);
        compiler.WaitForExit();
        if (compiler.ExitCode != 0) throw new InvalidOperationException("cc could not compile the baseline.");
        var replay = Marshal.GetDelegateForFunctionPointer<Replay>(NativeLibrary.GetExport(NativeLibrary.Load(library), "replay"));
        File.Delete(library);
        return replay;
    }
}
