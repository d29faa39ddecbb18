namespace SafeCodegen.Compiler.Analysis;

/// <summary>What searches found inside the state ranges, with parameters and tables as written.</summary>
/// <param name="Deepest">Where the least softmin term is largest. Null where no state was found inside every
/// link.</param>
/// <param name="Peak">The largest h̄ found. Null where none was positive.</param>
public sealed record SafeSetSurvey(Witness? Deepest, Witness? Peak)
{
    /// <summary>Where h* was found: the least h̄ at which L_g h̄ = 0.</summary>
    public Witness? AuthorityLoss { get; init; }

    /// <summary>The chains that make up h̄ there.</summary>
    public IReadOnlyList<string> AuthorityLossChains { get; init; } = [];

    /// <summary>The search for h* did not try all its starts.</summary>
    public bool WasCutShort { get; init; } = true;

    /// <summary>A state with L_g h̄ = 0 at which the constraint applies and cannot be met.</summary>
    public Witness? Stall { get; init; }
}
