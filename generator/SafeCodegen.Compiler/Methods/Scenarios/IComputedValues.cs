using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>
/// Gives a scenario's routines the symbols of <see cref="SymbolRole.Computed"/>, from the parameters that
/// <see cref="ScenarioWorld"/> names. One that is enclosed is a whole margin.
/// </summary>
internal interface IComputedValues
{
    /// <summary>A routine asks for its symbols in the order of their indices.</summary>
    Op ValueOf(Routine code, Symbol symbol, Op? row);

    Op Enclose(Routine code, Symbol symbol, Op row);

    /// <param name="velocity">Holds x'.</param>
    Op EncloseRate(Routine code, Symbol symbol, Op row, Variable velocity);
}
