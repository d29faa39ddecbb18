using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Says why the limits cannot hold a witness, and what to change.</summary>
internal sealed class WitnessAdvice(Spec spec, BoundaryWitness witness)
{
    private Chain Chain => witness.Chain;

    /// <summary>The inputs that move the barrier, but only at a later derivative than the chain's last.</summary>
    public IReadOnlyList<(string Name, int Derivative)> LateInputs { get; } =
        [.. spec.Inputs.Select((input, j) => (input.Name, Derivative: Arrival(spec, witness.Chain, j))).Where(input => input.Derivative > 0)];

    /// <summary>An input that could turn the plant away arrives too late for the chain to use it, whatever its limits are.</summary>
    public bool IsStructural => LateInputs.Count > 0 && Chain.InputGains.Any(gain => gain.States().Count > 0);

    public string Finding
    {
        get
        {
            var plant = witness.Plant.Count == 0 ? "" : $", with {Values(witness.Plant)}";
            var found = $"No input within the limits holds '{Chain.Name}' on its boundary at {Values(witness.State)}{plant}.";
            if (!IsStructural) return found;
            var early = Quoted(spec.Inputs.Where((_, j) => !Chain.InputGains[j].IsZero).Select(input => input.Name));
            var late = Wording.List([.. LateInputs.Select(input => Say($"'{input.Name}' only at derivative {input.Derivative}"))]);
            return $"{found} The inputs arrive at different derivatives: " + Say($"{early} at derivative {Chain.RelativeDegree}, and {late}. ")
                + "The chain ends at the first, so it cannot use the others.";
        }
    }

    public string Remedy => "Steps near there are Unproved. " + (IsStructural
        ? $"Make {Quoted(spec.Inputs.Where((_, j) => !Chain.InputGains[j].IsZero).Select(input => input.Name))} a state that a new input drives "
            + "through as many integrators as it takes for all inputs to arrive together, or keep a point that every input moves at once."
        : Chain.RelativeDegree > 1
            ? $"Lower the {(Chain.Barrier?.ClassK is null ? "alpha" : "class_k")} of {Chain.OwnerIn(spec)} so that it brakes earlier, widen the input limits, or narrow the ranges."
            : "Widen the input limits, narrow the ranges, or move that boundary.");

    private static string Values(IEnumerable<KeyValuePair<string, double>> values) =>
        Wording.List([.. values.Select(pair => Say($"{pair.Key} = {Digits.Nearest(pair.Value, 4)}"))]);

    /// <summary>The derivative of the barrier that an input first stands in, by the equations' structure. 0 for the chain's own, or never.</summary>
    private static int Arrival(Spec spec, Chain chain, int input)
    {
        if (!chain.InputGains[input].IsZero) return 0;
        var states = Traversal.Nodes([chain.Drift, .. chain.InputGains]).OfType<Symbol>().Where(symbol => symbol.Role == SymbolRole.State).ToList();
        for (var later = 1; later <= spec.States.Count; later++)
        {
            if (states.Any(state => !spec.Plant.InputMatrix[state.Index][input].IsZero)) return chain.RelativeDegree + later;
            states = [.. states.SelectMany(state => spec.Plant.InputMatrix[state.Index].Append(spec.Plant.Drift[state.Index])).SelectMany(entry => entry.States()).Distinct()];
        }

        return 0;
    }
}
