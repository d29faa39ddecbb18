using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <param name="Plant">Null where its equations, or A and B, are not sound.</param>
/// <param name="Unknowns">There in any case, to check the scenario against, as the disturbances are.</param>
internal sealed record PlantReading(
    PlantSpec? Plant,
    IReadOnlyList<UnknownSpec> Unknowns,
    IReadOnlyList<DisturbanceSpec> Disturbances);
