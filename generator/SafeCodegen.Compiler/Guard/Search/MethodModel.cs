using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What the guard is told of the method before it. Only the search depends on this, and never the proof.
/// </summary>
/// <param name="ExpectedRates">See <see cref="AddExpectedRates"/>.</param>
/// <param name="EstimateOf">An unknown's estimate.</param>
internal sealed record MethodModel(Procedure ExpectedRates, Func<Symbol, Op> EstimateOf)
{
    /// <summary>Adds the routine (state, input, out rates) that gives x' as the method's model has it.</summary>
    public static Procedure AddExpectedRates(ControllerFrame frame, Func<Routine, Op[], IEnumerable<Op>> ratesUnder)
    {
        var input = Variable.Parameter("input", frame.Ports.Input);
        var rates = Variable.Parameter("rates", frame.Ports.State, Passing.Out);
        var code = frame.Module.Begin("ExpectRates", frame.Ports.StateIn, input, rates);
        code.Cells(rates).Assign(code.Fit(ratesUnder(code, input.Values)));
        return code.Finish("x' at the estimates.");
    }
}
