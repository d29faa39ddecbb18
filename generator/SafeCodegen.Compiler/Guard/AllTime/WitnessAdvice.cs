using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Says why the limits cannot hold a witness, and what to change.</summary>
internal sealed class WitnessAdvice(Spec spec, BoundaryWitness witness)
{
    private Chain Chain => witness.Chain;

    /// <summary>The inputs that move the barrier, but only at a later derivative than the chain's last.</summary>
    private IReadOnlyList<(string Name, int Derivative)> LateInputs { get; } =
    [
        .. spec.Inputs
            .Select((input, j) => (input.Name, Derivative: Arrival(spec, witness.Chain, j)))
            .Where(input => input.Derivative > 0),
    ];

    /// <summary>
    /// An input that could turn the plant away arrives too late for the chain to use it, whatever its limits are.
    /// </summary>
    public bool IsStructural => LateInputs.Count > 0 && Chain.InputGains.Any(gain => gain.States().Count > 0);

    public string Finding
    {
        get
        {
            var plant = witness.Plant.Count == 0 ? "" : $", with {Values(witness.Plant)}";
            var found = $"No input within the limits holds '{Chain.Name}' "
                + $"on its boundary at {Values(witness.State)}{plant}.";
            if (!IsStructural) return found;
            var late = LateInputs.Select(input => Say($"'{input.Name}' only at derivative {input.Derivative}"));
            return $"{found} The inputs arrive at different derivatives: "
                + Say($"{EarlyInputs} at derivative {Chain.RelativeDegree}, and {Wording.List([.. late])}. ")
                + "The chain ends at the first, so it cannot use the others.";
        }
    }

    public string Remedy => $"Steps near there are Unproved. {WhatToChange()}{Backup}";

    /// <summary>A backup looks ahead, which is of no use against a boundary that the input reaches at once.</summary>
    private string Backup => Chain.RelativeDegree > 1 || IsStructural ? " " + BackupSuggestion.For(spec) : "";

    private string EarlyInputs =>
        Quoted(spec.Inputs.Where((_, j) => !Chain.InputGains[j].IsZero).Select(input => input.Name));

    private string WhatToChange()
    {
        if (IsStructural)
        {
            return $"Make {EarlyInputs} a state that a new input drives through as many integrators as it takes "
                + "for all inputs to arrive together, or keep a point that every input moves at once.";
        }

        if (Chain.RelativeDegree == 1) return "Widen the input limits, narrow the ranges, or move that boundary.";
        var key = Chain.ClassKIn(spec) is null ? "alpha" : "class_k";
        return $"Lower the {key} of {Chain.OwnerIn(spec)} so that it brakes earlier, "
            + "widen the input limits, or narrow the ranges.";
    }

    private static string Values(IEnumerable<KeyValuePair<string, double>> values) =>
        Wording.List([.. values.Select(pair => Say($"{pair.Key} = {Digits.Nearest(pair.Value, 4)}"))]);

    /// <summary>
    /// The derivative of the barrier that an input first stands in, by the equations' structure. 0 for the chain's own,
    /// or never.
    /// </summary>
    private static int Arrival(Spec spec, Chain chain, int input)
    {
        if (!chain.InputGains[input].IsZero) return 0;
        var (drift, gains) = (spec.Plant.Drift, spec.Plant.InputMatrix);
        var states = StatesIn([chain.Drift, .. chain.InputGains]);
        for (var later = 1; later <= spec.States.Count; later++)
        {
            if (states.Any(state => !gains[state][input].IsZero)) return chain.RelativeDegree + later;
            states = StatesIn(states.SelectMany(state => gains[state].Append(drift[state])));
        }

        return 0;

        static List<int> StatesIn(IEnumerable<Expr> values) =>
            [.. values.SelectMany(value => value.States()).Select(state => state.Index).Distinct()];
    }
}
