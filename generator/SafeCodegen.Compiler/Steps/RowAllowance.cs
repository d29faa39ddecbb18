using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

internal static class RowAllowance
{
    /// <summary>How fast a row lets a link fall: a class-K function, continued below 0 as an odd one.</summary>
    public static Op At(this ClassKSpec function, Op link)
    {
        var size = new Lowering(_ => Op.Abs(link)).Of(function.Value);
        return Op.Select(link < 0, -size, size);
    }
}
