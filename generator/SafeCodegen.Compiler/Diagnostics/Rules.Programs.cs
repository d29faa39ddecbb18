namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule NeedsSoftmin = new("SAFE130", Severity.Error, "The method has no form with separate constraints");
}
