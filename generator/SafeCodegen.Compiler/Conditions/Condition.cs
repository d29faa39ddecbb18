namespace SafeCodegen.Compiler.Conditions;

/// <summary>One assumption of a guarantee, or of running a law at a sample time.</summary>
/// <param name="Key">A stable name, for programs.</param>
/// <param name="Finding">The figures, as a sentence.</param>
/// <param name="Advice">What to change. Null where the condition holds.</param>
public sealed record Condition(string Key, string Title, Verdict Verdict, Basis Basis, string Finding, string? Advice)
{
    /// <summary>The key of the one that says whether the inputs can take the state out of its ranges.</summary>
    public const string RangesKey = "ranges";

    /// <summary>It is only a note to a build, but a report puts it beside the failures.</summary>
    public bool NeedsAttention { get; init; }

    /// <summary>The design does not rest on it. It is listed only for the programs that look for its key.</summary>
    public bool IsMoot { get; init; }

    internal Condition Moot(string reason) =>
        this with { Verdict = Verdict.Holds, Basis = Basis.Unchecked, Finding = reason, Advice = null, IsMoot = true };
}

public enum Verdict
{
    Holds,
    Fails,

    /// <summary>Fails only by a cautious test, such as the loose bound E, and runs seldom show it.</summary>
    Note,
    Unknown,
}

/// <summary>What a verdict rests on.</summary>
public enum Basis
{
    /// <summary>Arithmetic on the design's numbers, a witness, or an interval proof.</summary>
    Computed,

    /// <summary>A search, which can miss something.</summary>
    Searched,

    /// <summary>A rule of thumb.</summary>
    Estimated,
    Unchecked,
}
