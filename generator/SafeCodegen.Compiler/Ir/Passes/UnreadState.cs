namespace SafeCodegen.Compiler.Ir;

/// <summary>Finds the state that only a controller's read-only members use, which a fleet need not keep.</summary>
internal static class UnreadState
{
    public static ISet<Variable> Of(ControllerProgram program)
    {
        var statements = program.Module.Procedures.SelectMany(procedure => procedure.Statements).ToList();
        var read = Op.ReadsOf([.. statements.SelectMany(statement => statement.Uses)]).Select(op => op.Place.Variable);
        var passed = statements.OfType<Invocation>().SelectMany(call => call.Arguments).Select(argument => argument.Variable);
        var viewed = statements.OfType<View>().Select(view => view.Array);

        var unread = new HashSet<Variable>(program.Module.Variables.Where(variable => variable.Storage == Storage.State));
        unread.ExceptWith([.. read, .. passed.OfType<Variable>(), .. viewed, program.Readouts.Theta.Value, program.Readouts.Lambda.Value]);
        return unread;
    }
}
