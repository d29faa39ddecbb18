namespace SafeCodegen.Runtime;

/// <summary>
/// In place of <see cref="Array.Sort(Array)"/>, which allocates on its first use, and that could fall inside a step.
/// </summary>
internal static class HeapSort
{
    public static void Sort(Span<double> values)
    {
        for (var parent = values.Length / 2 - 1; parent >= 0; parent--) Sink(values, parent);
        for (var last = values.Length - 1; last > 0; last--)
        {
            (values[0], values[last]) = (values[last], values[0]);
            Sink(values[..last], 0);
        }
    }

    private static void Sink(Span<double> heap, int parent)
    {
        for (var child = 2 * parent + 1; child < heap.Length; parent = child, child = 2 * child + 1)
        {
            if (child + 1 < heap.Length && heap[child + 1] > heap[child]) child++;
            if (heap[parent] >= heap[child]) return;
            (heap[parent], heap[child]) = (heap[child], heap[parent]);
        }
    }
}
