using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs;

namespace SafeCodegen.Compiler.Tests.Specs;

internal static class Reading
{
    /// <summary>The spec of a text that must have no diagnostics.</summary>
    public static Spec Clean(string text)
    {
        var bag = new DiagnosticBag();
        var spec = SpecReader.Read(text, bag);
        Assert.True(bag.ToList().Count == 0, string.Join('\n', bag.ToList().Select(found => found.Format("spec"))));
        return Assert.IsType<Spec>(spec);
    }
}
