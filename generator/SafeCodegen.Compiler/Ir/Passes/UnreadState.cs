namespace SafeCodegen.Compiler.Ir;

/// <summary>Finds the state that only a controller's read-only members use, which a fleet need not keep.</summary>
internal static class UnreadState
{
    public static ISet<Variable> Of(ControllerProgram program)
    {
        var statements = program.Module.Procedures.SelectMany(procedure => procedure.Statements).ToList();

        var unread = new HashSet<Variable>(program.Module.Variables.Where(variable => variable.Storage == Storage.State));
        unread.ExceptWith([.. Statement.VariablesUsedBy(statements), program.Readouts.Theta.Value, program.Readouts.Lambda.Value]);
        return unread;
    }
}
