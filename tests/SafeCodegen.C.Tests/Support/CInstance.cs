using System.Runtime.InteropServices;

namespace SafeCodegen.C.Tests;

/// <summary>The struct of one C controller, and its functions.</summary>
internal sealed class CInstance
{
    private readonly SharedLibrary _library;
    private readonly string _handle;
    private readonly double[] _memory;

    public CInstance(SharedLibrary library, string handle)
    {
        (_library, _handle) = (library, handle);
        _memory = GC.AllocateArray<double>((library.Call(handle + "_size") / sizeof(double)) + 1, pinned: true);

        // Anything that init forgets is then NaN, or −1.
        MemoryMarshal.AsBytes(_memory.AsSpan()).Fill(0xFF);
        Assert.Equal(0, Call("init"));
    }

    public int Call(string function, params ReadOnlySpan<object?> arguments)
    {
        var result = _library.Call(
            $"{_handle}_{function}", [Marshal.UnsafeAddrOfPinnedArrayElement(_memory, 0), .. arguments]);
        GC.KeepAlive(_memory);
        return result;
    }
}
