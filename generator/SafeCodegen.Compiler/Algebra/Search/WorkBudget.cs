namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Counts work, not time, so that a build gives the same result on every machine. A unit is one step of a
/// <see cref="Tape"/> at a point.
/// </summary>
internal sealed class WorkBudget(long total, CancellationToken cancellation, WorkBudget? whole = null)
{
    private long _spent;

    public double ShareSpent => (double)_spent / total;

    public bool IsSpent => _spent >= total || whole is { IsSpent: true };

    public void Spend(long work)
    {
        cancellation.ThrowIfCancellationRequested();
        _spent += work;
        whole?.Spend(work);
    }

    /// <summary>For one part of the job, whose work counts here too.</summary>
    public WorkBudget Part(double share) => new((long)(total * share), cancellation, this);
}
