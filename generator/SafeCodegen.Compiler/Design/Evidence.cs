namespace SafeCodegen.Compiler.Design;

/// <summary>What the build proved and what it only searched for.</summary>
/// <param name="ProvedKappa">A true bound on |∇h̄| over the ranges. Null where none was needed or none is finite.</param>
/// <param name="HStar">The least h̄ found in the safe set at which no input acts on h̄. Null where the search found no such state.</param>
public sealed record Evidence(double? ProvedKappa, double? HStar);
