using System.Runtime.InteropServices;

namespace SafeCodegen.C.Tests;

/// <summary>C that compiled without a warning, loaded into this process.</summary>
internal sealed unsafe class SharedLibrary
{
    private const int MostArguments = 10;

    private readonly nint _handle;

    public SharedLibrary(Precision precision, string flags, params (string Name, string Text)[] files)
    {
        Precision = precision;
        using var folder = new Workspace();
        folder.Write(files);
        folder.Run($"gcc {Workspace.Strict} {flags} -shared -fPIC -Wl,--no-undefined *.c -lm -o library.so");
        _handle = NativeLibrary.Load(folder.PathOf("library.so"));
    }

    public Precision Precision { get; }

    /// <summary>Test functions, behind the pieces of the runtime's C form that they call.</summary>
    public static SharedLibrary OfRuntime(Precision precision, string sizes, string functions, string flags = "-O1") =>
        new(precision, flags, ("twin.c", BehindRuntime(precision, sizes, functions)));

    public static string BehindRuntime(Precision precision, string sizes, string functions) => $$"""
        #include <float.h>
        #include <math.h>
        #include <stdbool.h>
        #include <stddef.h>
        #include <stdint.h>
        enum { {{sizes}} };
        {{RuntimeLibrary.Print(RuntimeLibrary.For(precision).UsedBy(functions))}}
        {{functions}}

        """;

    /// <summary>
    /// Calls a function that returns an int. An array of doubles is passed as reals, and gets back what the function
    /// changed; an int or an address is passed as it is.
    /// </summary>
    public int Call(string function, params ReadOnlySpan<object?> arguments)
    {
        var words = stackalloc nint[MostArguments];
        var count = 0;
        foreach (var argument in arguments) count += (argument as double[])?.Length ?? 0;
        var reals = stackalloc double[count + 1];
        for (int i = 0, used = 0; i < arguments.Length; i++)
        {
            words[i] = arguments[i] switch
            {
                int whole => whole,
                nint address => address,
                null => 0,
                _ => (nint)(reals + used)
            };
            if (arguments[i] is not double[] values) continue;
            CopyIn(values, words[i]);
            used += values.Length;
        }

        // The caller clears the arguments away, so those that a function does not take do no harm.
        var entry = (delegate* unmanaged<nint, nint, nint, nint, nint, nint, nint, nint, nint, nint, int>)
            NativeLibrary.GetExport(_handle, function);
        var result = entry(
            words[0], words[1], words[2], words[3], words[4], words[5], words[6], words[7], words[8], words[9]);
        for (var i = 0; i < arguments.Length; i++)
            if (arguments[i] is double[] values) CopyOut(words[i], values);
        return result;
    }

    /// <summary>The nearest number that the C can hold.</summary>
    public double Round(double value) => Precision == Precision.Single ? (float)value : value;

    public double[] Round(IEnumerable<double> values) => [.. values.Select(Round)];

    private void CopyIn(double[] values, nint target)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (Precision == Precision.Single) ((float*)target)[i] = (float)values[i];
            else ((double*)target)[i] = values[i];
        }
    }

    private void CopyOut(nint source, double[] values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var value = Precision == Precision.Single ? ((float*)source)[i] : ((double*)source)[i];
            if (!value.Equals(Round(values[i]))) values[i] = value;
        }
    }
}
