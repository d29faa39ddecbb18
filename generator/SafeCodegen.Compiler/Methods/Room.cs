namespace SafeCodegen.Compiler.Methods;

/// <summary>How much of its ranges a guarded controller leaves to the plant. Both figures are estimates.</summary>
/// <param name="Standoffs">
/// By margin: where the guessed plant comes to rest when it is driven at that boundary. Null where that is not known.
/// </param>
/// <param name="ProvableShare">Of the states in the ranges, those that pass the guard's test of a start.</param>
public sealed record Room(IReadOnlyList<KeyValuePair<string, double?>> Standoffs, double ProvableShare);
