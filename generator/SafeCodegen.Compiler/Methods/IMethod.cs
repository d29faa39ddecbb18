using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A control law, as the design stage sees it. <see cref="MethodTable"/> lists them.</summary>
internal interface IMethod
{
    ControlMethod Name { get; }

    /// <summary>
    /// It needs the matched form, and a spec that names it gets the law as published: one constraint on the softmin,
    /// chains with alpha 1, and no guard.
    /// </summary>
    bool IsFromPaper { get; }

    /// <summary>
    /// Checks its requirements and fills in its defaults. Null where there are errors, its own or earlier ones:
    /// after an error, it runs only the checks that need no search.
    /// </summary>
    MethodDesign? Design(DesignContext context);
}
