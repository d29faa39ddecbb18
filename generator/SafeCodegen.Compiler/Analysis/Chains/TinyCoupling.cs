using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// The relative degree is exact, so a rounding residue such as x' = v + 1e-10·u lowers it, and the controller then
/// steers through that term with enormous inputs. It shows in time: within a sliver of one sample, what the input does
/// by way of other states overtakes what it does directly.
/// </summary>
internal sealed class TinyCoupling(PlantFlow flow, ChainSource source, IReadOnlyList<Expr> links, IReadOnlyList<Expr> gains)
{
    /// <summary>The share of a sample within which the direct effect must be overtaken.</summary>
    private const double Sliver = 1e-2;

    private const int StatesTried = 16;

    private readonly Expr _link = links[links.Count - 1];

    private Spec Spec => flow.Spec;

    private PlantSpec Plant => flow.Spec.Plant;

    public void Report(DiagnosticBag diagnostics)
    {
        var inputs = Enumerable.Range(0, gains.Count).Where(input => !gains[input].IsZero).ToList();
        var indirect = inputs.ConvertAll(IndirectGain);
        if (indirect.All(gain => gain.IsZero) || TimeToOvertake(inputs, indirect) is not { } time) return;

        var input = Spec.Inputs[inputs[0]].Symbol;
        diagnostics.Report(Rules.TinyCoupling, Blame(input),
            Say($"A tiny term here lets '{input.Name}' reach '{source.Name}' at derivative {links.Count}, ")
            + Say($"but its effect through other states is larger after {time} s, far less than a sample. ")
            + "The controller steers through the tiny term, with enormous inputs. "
            + "Remove it, if it is a residue of rounding.");
    }

    /// <summary>The input's gain in the link's second derivative, through another state's equation.</summary>
    private Expr IndirectGain(int input) => Spec.Graph.Add(
        from state in _link.States()
        from cause in Plant.Drift[state.Index].States()
        where cause != state && !Plant.InputMatrix[cause.Index][input].IsZero
        let coupling = Spec.Graph.Derivative(Plant.Drift[state.Index], cause)
        select Spec.Graph.Derivative(_link, state) * coupling * Plant.InputMatrix[cause.Index][input]);

    /// <summary>The longest over some states, or null where that is more than a sliver of a sample.</summary>
    private double? TimeToOvertake(List<int> inputs, List<Expr> indirect)
    {
        List<Expr> roots = [.. inputs.Select(input => gains[input]), .. indirect];
        var symbols = Traversal.Nodes(roots).OfType<Symbol>().ToList();
        var (tape, box, sampler) = (new Tape(roots, symbols), new Domain(Spec, source.Table).BoxOf(symbols), new Sampler());
        double? longest = null;
        for (var attempt = 0; attempt < StatesTried; attempt++)
        {
            tape.Evaluate(sampler.Inside(box));
            var time = inputs.Select((_, i) => Math.Abs(tape.Value(i) / tape.Value(inputs.Count + i))).Max();
            if (time >= Sliver * Spec.SampleTime.Value) return null;
            if (time > (longest ?? 0)) longest = time;
        }

        return longest;
    }

    /// <summary>
    /// The input's term in the equation of a state that it also reaches indirectly; failing that, the barrier.
    /// </summary>
    private SourceSpan Blame(Symbol input)
    {
        var state = _link.States().FirstOrDefault(state =>
            IsDriven(state) && Plant.Drift[state.Index].States().Any(cause => cause != state && IsDriven(cause)));
        return state is null ? source.Span
            : Plant.Equations.Count == 0 ? Plant.Span
            : Plant.Equations[state.Index].Blame(term => term.Symbols().Contains(input));

        bool IsDriven(Symbol driven) => !Plant.InputMatrix[driven.Index][input.Index].IsZero;
    }
}
