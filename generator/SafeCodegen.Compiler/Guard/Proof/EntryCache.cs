using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The plant's entries over the wide tube that the envelope gives. That tube does not depend on the inputs, so the
/// attempts of one step share them.
/// </summary>
internal sealed class EntryCache(GuardFrame guard, Procedure encloseEntries)
{
    private readonly Variable _kept = guard.Module.Scratch("CachedEntries", guard.Entries!.Type);
    private readonly Variable _areKept = guard.Module.Scratch("HasCachedEntries", Scalar.Truth);

    public void Forget(Routine code) => code[_areKept].Value = Op.False;

    /// <summary>Sets the entries for the current tube.</summary>
    public void Enclose(Routine code, Op isWide)
    {
        using (code.When(isWide & code[_areKept].Value, "kept")) Copy(code, _kept, guard.Entries!);
        using (code.Otherwise("new"))
        {
            code.Run(encloseEntries);
            using (code.When(isWide, "wide"))
            {
                Copy(code, guard.Entries!, _kept);
                code[_areKept].Value = Op.True;
            }
        }
    }

    private static void Copy(Routine code, Variable source, Variable target)
    {
        using (code.Loop("entry", source.Type.Length!.Value, out var entry))
            code[target, entry].Value = code[source, entry].Value;
    }
}
