namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule SoftminSettingUnused =
        new("SAFE110", Severity.Note, "A setting of the softmin has no effect on separate constraints");

    public static readonly Rule DoubtFromDefaults =
        new("SAFE111", Severity.Note, "A condition fails only under the defaults that were fitted to the plant");
}
