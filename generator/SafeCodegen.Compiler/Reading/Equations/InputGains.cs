using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>How one input enters: a constant column of B, whose first entry that is not 0 is 1, times one gain.</summary>
/// <param name="Gain">An expression of the unknowns, of either sign.</param>
/// <param name="Span">The term that the gain comes from.</param>
internal sealed record InputColumn(IReadOnlyList<Expr> Direction, Expr Gain, SourceSpan Span);

internal sealed class InputGains(IReadOnlyList<Equation> equations, Identities identities, Reporter reporter)
{
    /// <summary>Null after an error.</summary>
    public InputColumn? Of(InputSpec input, bool mustAppear)
    {
        var gains = equations.Select(equation => Gain(equation.Value, input.Symbol) ?? Refuse(equation, input.Symbol)).ToList();
        if (gains.Contains(null)) return null;
        var lead = gains.FindIndex(gain => !gain!.IsZero);
        if (lead < 0)
        {
            if (mustAppear)
                reporter.Report(Rules.UnsupportedGain, input.Span, $"The input '{input.Name}' has no effect in any equation. Use it, or remove it.");
            return null;
        }

        var direction = gains.Select(gain => identities.Ratio(gain!, gains[lead]!)).ToList();
        if (direction.IndexOf(null) is not (>= 0 and var other)) return new(direction!, gains[lead]!, TermOf(lead));
        reporter.Report(Rules.UnsupportedGain, TermOf(other),
            $"'{input.Name}' has the gain {gains[other]} here and {gains[lead]} in the equation of '{equations[lead].State.Name}'. "
            + "An input can have only one unknown gain, so the ratio of the two must be known. "
            + "Make one of these unknowns a constant, or use one input for each equation.");
        return null;

        SourceSpan TermOf(int row) => equations[row].Blame(term => Gain(term, input.Symbol) == gains[row]);
    }

    /// <summary>The g of value = g·input + rest, where g is free of states and inputs, and the rest is free of this input.</summary>
    private Expr? Gain(Expr value, Symbol input)
    {
        var graph = value.Graph;
        if (!identities.Mentions(value, SymbolRole.Input)) return graph.Zero;
        if (identities.WithoutMotion(graph.Derivative(value, input)) is not { } gain) return null;

        // The slope alone would miss sign(u).
        var rest = value.Substitute(node => node == input ? graph.Zero : null);
        return !identities.IsZero(value - rest - (gain * input)) ? null : identities.IsZero(gain) ? graph.Zero : gain;
    }

    private Expr? Refuse(Equation equation, Symbol input)
    {
        var slope = input.Graph.Derivative(equation.Value, input);
        var message = identities.Mentions(slope, SymbolRole.State) && !identities.Mentions(slope, SymbolRole.Input)
            ? $"The gain of '{input.Name}' depends on the state: it is {Formula.Of(slope, 80)}. The method needs a constant gain. "
                + "Take the whole product as the input and divide in your own code, or linearise this term yourself."
            : $"'{input.Name}' does not enter linearly here. The method needs gain*{input.Name}. "
                + "Take the whole term as the input; for saturation, give the input limits.";
        reporter.Report(Rules.UnsupportedGain, equation.Blame(term => Gain(term, input) is null), message);
        return null;
    }
}
