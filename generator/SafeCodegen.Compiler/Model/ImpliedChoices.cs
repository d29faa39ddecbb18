namespace SafeCodegen.Compiler.Model;

/// <summary>Choices that no key states, but that the reader can find implied. By default there are none.</summary>
public sealed record ImpliedChoices
{
    public static ImpliedChoices None { get; } = new();

    /// <summary>
    /// Under the default method for a matched plant: the guard does not report contradictions, is left out where it
    /// could prove nothing, and the defaults keep a caution of their own.
    /// </summary>
    public bool GuardIsOptional { get; init; }

    /// <summary>What to tell the user if the plant gets that method.</summary>
    public Located<string>? NoteOnDefaultMethod { get; init; }

    /// <summary>A chain with no alpha has 1, and not one fitted to the plant.</summary>
    public bool KeepsUnitAlphas { get; init; }

    /// <summary>A further state from which to search for the middle of the safe set.</summary>
    public IReadOnlyList<double>? SearchStart { get; init; }
}
