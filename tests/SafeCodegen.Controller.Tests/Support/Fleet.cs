using SafeCodegen.Compiler;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests;

/// <summary>A generated fleet, whose type tests know only at run time.</summary>
internal sealed class Fleet(Built built, int count)
{
    public delegate void Stepper(
        ReadOnlySpan<double> states, ReadOnlySpan<double> wishes, Span<double> inputs, Span<StepStatus> statuses);

    public dynamic Instance { get; } = Activator.CreateInstance(built.TypeOf(GeneratedKind.Fleet), count)!;

    public Stepper Method(string name) =>
        built.TypeOf(GeneratedKind.Fleet).GetMethod(name)!.CreateDelegate<Stepper>((object)Instance);

    /// <summary>One vector a controller, laid out as a fleet takes them.</summary>
    public static double[] Interleave(IReadOnlyList<double[]> vectors) =>
        [.. Enumerable.Range(0, vectors[0].Length).SelectMany(i => vectors.Select(vector => vector[i]))];
}
