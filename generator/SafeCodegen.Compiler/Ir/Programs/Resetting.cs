namespace SafeCodegen.Compiler.Ir;

internal static class Resetting
{
    /// <summary>Adds the routine that gives all state its initial values. Call it when all state is declared.</summary>
    public static Procedure AddTo(Module module)
    {
        var code = module.Begin("Reset");
        foreach (var state in module.Variables.Where(variable => variable.Storage == Storage.State)) code.Fill(state, state.Initial);
        foreach (var item in module.Objects.Where(item => item.HoldsState)) code.Run(item.Method("Reset", null));
        return code.Finish("Forgets all that was learned. Parameters and tables stay as they are.", Hints.Leads);
    }
}
