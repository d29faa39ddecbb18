using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>How one input enters: a constant column of B, whose first entry that is not 0 is 1, times one gain.</summary>
/// <param name="Gain">An expression of the unknowns, of either sign.</param>
/// <param name="Span">The term that the gain comes from.</param>
internal sealed record InputColumn(IReadOnlyList<Expr> Direction, Expr Gain, SourceSpan Span);

internal sealed class InputGains(IReadOnlyList<Equation> equations, Identities identities, DiagnosticBag reasons)
{
    /// <summary>Null where it does not fit, with a reason.</summary>
    public InputColumn? Of(InputSpec input)
    {
        var gains = equations.Select(equation => Gain(equation.Value, input.Symbol) ?? Refuse(equation, input.Symbol))
            .ToList();
        if (gains.Contains(null)) return null;
        var lead = gains.FindIndex(gain => !gain!.IsZero);
        if (lead < 0)
        {
            reasons.Report(Rules.UnsupportedGain, input.Span,
                $"The input '{input.Name}' has no effect while the disturbances are at the middle of their ranges.");
            return null;
        }

        var direction = gains.Select(gain => identities.Ratio(gain!, gains[lead]!)).ToList();
        if (direction.IndexOf(null) is not (>= 0 and var other)) return new(direction!, gains[lead]!, TermOf(lead));
        reasons.Report(Rules.UnsupportedGain, TermOf(other),
            $"'{input.Name}' has the gain {gains[other]} here and {gains[lead]} in the equation of "
            + $"'{equations[lead].State.Name}'. "
            + "The method allows an input only one unknown gain, so the ratio of the two must be known.");
        return null;

        SourceSpan TermOf(int row) => equations[row].Written.Blame(term => Gain(term, input.Symbol) == gains[row]);
    }

    /// <summary>The g of value = g·input + rest, where g is free of states and inputs.</summary>
    private Expr? Gain(Expr value, Symbol input)
    {
        var graph = value.Graph;
        if (!identities.Mentions(value, SymbolRole.Input)) return graph.Zero;
        if (identities.WithoutMotion(graph.Derivative(value, input)) is not { } gain) return null;
        return identities.IsZero(gain) ? graph.Zero : gain;
    }

    private Expr? Refuse(Equation equation, Symbol input)
    {
        var slope = Formula.Of(input.Graph.Derivative(equation.Value, input), 80);
        reasons.Report(Rules.UnsupportedGain, equation.Written.Blame(term => Gain(term, input) is null),
            $"The gain of '{input.Name}' depends on the state: it is {slope}. The method needs a constant gain.");
        return null;
    }
}
