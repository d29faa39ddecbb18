using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Shows how to rewrite a plant in which an input is inside a function, or multiplies another.</summary>
/// <param name="culprit">The smallest part of an equation that is not affine in the inputs.</param>
internal sealed class InputRewrite(Spec spec, Expr culprit)
{
    private const int LongestFormula = 80;

    private static readonly Dictionary<Function, string> Inverses = new()
    {
        [Function.Tan] = "atan",
        [Function.Atan] = "tan",
        [Function.Sin] = "asin",
        [Function.Asin] = "sin",
        [Function.Exp] = "ln",
        [Function.Ln] = "exp",
    };

    /// <summary>The culprit without its factors that hold no input.</summary>
    private readonly Expr _term =
        culprit is Product product ? product.Only(factor => factor.Base.Symbols(SymbolRole.Input).Count > 0) : culprit;

    /// <summary>The input to change: the last of several.</summary>
    private InputSpec Input => spec.Inputs[_term.Symbols(SymbolRole.Input).Max(input => input.Index)];

    private string Term => Formula.Of(_term, LongestFormula);

    public string Explain()
    {
        var rewrite = Saturation() ?? TwoSides() ?? NewInput();
        var range = Input.Limits?.Describe() ?? "[low, high]";
        var asState = $"make '{Input.Name}' a state and steer its rate: add '{Input.Name}: {range}' "
            + $"to 'states', take '{Input.Name}_rate' as the input, and add the equation {Equation()}.";
        return $"{Term} is not affine in the inputs: each may only be multiplied by a gain that holds no input. "
            + (rewrite is null ? $"Instead, {asState}" : $"{rewrite} Or {asState}");
    }

    private string Equation() =>
        spec.Plant.IsListed ? $"{Input.Name}' = {Input.Name}_rate" : $"'{Input.Name}: {Input.Name}_rate'";

    private string? Saturation()
    {
        if (_term is not Call { Function: Function.Min or Function.Max } clamp
            || !clamp.Operands.Any(side => side.IsConstant))
        {
            return null;
        }

        return $"For saturation, write plain '{Input.Name}' here and give it limits, "
            + $"'{Input.Name}: [low, high]', which the controller keeps.";
    }

    private string? TwoSides()
    {
        if (_term is not Call { Function: Function.Abs, Operands: [Symbol input] }) return null;
        var (up, down) = (input.Name + "_up", input.Name + "_down");
        return "If two actuators can act at once, use two inputs from 0 upwards: "
            + $"{up} - {down} for {input.Name}, and {up} + {down} for {Term}.";
    }

    /// <summary>Only where the input appears in no other way, since the new input would not be free otherwise.</summary>
    private string? NewInput()
    {
        var input = Input.Symbol;
        if (_term.Symbols().Count > 1 || !AppearsOnlyInTerm(input)) return null;

        var (name, inverse) = _term switch
        {
            Call { Operands: [Symbol] } call =>
                ($"{call.Function.ToString().ToLowerInvariant()}_{input.Name}",
                    Inverses.TryGetValue(call.Function, out var known) ? known : null),
            Product { Factors: [{ Base: Symbol } power] } when power.Exponent == 2 => (input.Name + "_squared", "sqrt"),
            _ => (input.Name + "_effect", null),
        };
        var values = Tape.Enclose(_term, symbol => spec.RangeOf(symbol).ToInterval());
        var limits = new ValueRange(values.Low, values.High);
        var declared = double.IsInfinity(limits.Low) && double.IsInfinity(limits.High)
            ? name
            : $"{name}: {limits.Describe()}";
        var back = inverse is null ? $"solve for {input.Name}" : $"apply {input.Name} = {inverse}({name})";
        return $"Take it as the input: declare '{declared}' in place of '{input.Name}', write {name} for {Term}, "
            + $"and {back} in your own code.";
    }

    private bool AppearsOnlyInTerm(Symbol input)
    {
        // Then every equation's slope by the input is a multiple of the term's, by a factor that is free of the input.
        var (graph, zero) = (input.Graph, new ExactZero());
        var slope = graph.Derivative(_term, input);
        return !slope.IsZero && spec.Plant.Derivatives.All(derivative =>
            zero.Holds(graph.Derivative(graph.Derivative(derivative, input) / slope, input)));
    }
}
