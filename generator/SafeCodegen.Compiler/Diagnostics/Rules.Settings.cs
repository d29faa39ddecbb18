namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule SoftminSettingUnused =
        new("SAFE110", Severity.Note, "A setting of the softmin has no effect on separate constraints");
}
