using System.Numerics;
using System.Runtime.InteropServices;

namespace SafeCodegen.Runtime;

/// <summary>
/// For generated fleets: runs a <see cref="BreakpointSolver"/> on the few lanes that need more than the closed form.
/// </summary>
public sealed class LaneSolver(int inputCount)
{
    private readonly BreakpointSolver _solver = new(inputCount);
    private readonly double[] _problem = new double[5 * inputCount];

    /// <summary>Solves the lanes of the mask, and returns those that are feasible.</summary>
    public Vector<long> Solve(
        Vector<long> mask, Span<Vector<double>> point, ReadOnlySpan<Vector<double>> slopeBelow,
        ReadOnlySpan<Vector<double>> slopeAbove, ReadOnlySpan<Vector<double>> low, ReadOnlySpan<Vector<double>> high,
        Vector<double> need)
    {
        Span<long> feasible = stackalloc long[Vector<long>.Count];
        var answers = MemoryMarshal.Cast<Vector<double>, double>(point);
        for (var lane = 0; lane < feasible.Length; lane++)
        {
            feasible[lane] = 0;
            if (mask[lane] == 0) continue;
            var answer = Gather(point, lane, 0);
            var isMet = _solver.Solve(
                answer, Gather(slopeBelow, lane, 1), Gather(slopeAbove, lane, 2),
                Gather(low, lane, 3), Gather(high, lane, 4), need[lane]);
            if (isMet) feasible[lane] = -1;
            for (var j = 0; j < answer.Length; j++) answers[(j * Vector<double>.Count) + lane] = answer[j];
        }

        return new(feasible);
    }

    private Span<double> Gather(ReadOnlySpan<Vector<double>> vectors, int lane, int slot)
    {
        var values = _problem.AsSpan(slot * inputCount, vectors.Length);
        FleetLayout.GetLane(MemoryMarshal.Cast<Vector<double>, double>(vectors), lane, values);
        return values;
    }
}
