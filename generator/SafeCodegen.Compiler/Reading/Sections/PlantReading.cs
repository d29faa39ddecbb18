using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <param name="Plant">Null where A or B is not sound.</param>
/// <param name="Unknowns">There in any case, to check the scenario against.</param>
internal sealed record PlantReading(PlantSpec? Plant, IReadOnlyList<UnknownSpec> Unknowns);
