namespace SafeCodegen.Runtime;

/// <summary>
/// A closed convex Θ that is not a box. No member allocates; an instance has a workspace, so it serves one thread.
/// </summary>
public interface IParameterSet
{
    /// <summary>Whether θ is in the set, to within rounding.</summary>
    bool Contains(ReadOnlySpan<double> theta);

    /// <summary>The largest direction·θ over the set.</summary>
    double Support(ReadOnlySpan<double> direction);

    /// <summary>Moves θ to the nearest point of the set. A θ that is not finite stays so.</summary>
    void Project(Span<double> theta);
}
