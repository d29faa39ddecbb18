namespace SafeCodegen.Compiler.Ir;

/// <summary>The part of a controller that a fleet runs.</summary>
internal sealed record FleetProgram(
    Procedure Advance, Procedure ReferenceFor, IReadOnlyList<Procedure> Procedures, IReadOnlyList<Variable> Variables)
{
    /// <summary>For one controller at a time. <see cref="FleetLanes"/> gives the same for several.</summary>
    public static FleetProgram Of(ControllerProgram program)
    {
        Procedure[] entries = [program.Advance, program.ReferenceFor, program.Reset];
        var reached = new HashSet<Procedure>(entries.SelectMany(entry => entry.WithCallees()));
        var changed = new HashSet<Variable>(entries.SelectMany(entry => entry.Changes));
        return new(
            program.Advance, program.ReferenceFor,
            [.. program.Module.Procedures.Where(reached.Contains)],
            [.. program.Module.Variables.Where(variable => variable.Storage == Storage.Constant || changed.Contains(variable))]);
    }
}
