namespace SafeCodegen.Tests;

/// <summary>Counts the bytes that this thread allocates.</summary>
internal readonly struct AllocationMeter
{
    private readonly long _start;

    public AllocationMeter()
    {
        // Empties this thread's allocation buffer. A collection caused by another test could otherwise add its unused rest to the count.
        GC.Collect(0);
        _start = GC.GetAllocatedBytesForCurrentThread();
    }

    public long Bytes => GC.GetAllocatedBytesForCurrentThread() - _start;
}
