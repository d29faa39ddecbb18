using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The coordinates that a rollout works in. A vehicle's heading is uncertain after a while, and cancels out of a law that brakes
/// along the vehicle's own axes; but bounds on the two sides of that do not cancel, and feed on each other. So where a law turns
/// some states by an angle, and its motion then no longer depends on that angle, the turned states take their places.
/// </summary>
/// <param name="Turned">By state that is replaced: what takes its place, as an expression of the plant's states.</param>
/// <param name="Restored">By the same states: each as an expression of the frame's.</param>
/// <param name="Rates">f in the frame, as is the <paramref name="Law"/>.</param>
internal sealed record BodyFrame(
    IReadOnlyDictionary<Symbol, Expr> Turned, IReadOnlyDictionary<Symbol, Expr> Restored, IReadOnlyList<Expr> Rates, IReadOnlyList<Expr> Law)
{
    /// <summary>The plant's own coordinates, unless better ones are found.</summary>
    public static BodyFrame For(SetDesign design)
    {
        Expr[] law = [.. design.Spec.Backup!.Law.Select(design.Spec.Plant.Settle)];
        var angles = Traversal.Nodes(law).Where(node => node is Call { Function: Function.Sin or Function.Cos })
            .Select(call => call.Operands[0]).OfType<Symbol>().Where(symbol => symbol.Role == SymbolRole.State).Distinct();
        var none = new Dictionary<Symbol, Expr>();
        return angles.Select(angle => About(angle, design, law)).FirstOrDefault(frame => frame is not null) ?? new(none, none, design.Rates, law);
    }

    /// <summary>An expression of the plant's states, as one of the frame's.</summary>
    public Expr Express(Expr value) => Replace(value, Restored);

    private static Expr Replace(Expr value, IReadOnlyDictionary<Symbol, Expr> replacements) =>
        value.Substitute(node => node is Symbol symbol && replacements.TryGetValue(symbol, out var other) ? other : null);

    /// <summary>Every identity that the result rests on is checked exactly.</summary>
    private static BodyFrame? About(Symbol angle, SetDesign design, Expr[] law)
    {
        var (spec, graph, zero) = (design.Spec, angle.Graph, new ExactZero());
        var turned = TurnedStates(angle, law);
        var sine = graph.Call(Function.Sin, angle);
        var restored = turned.ToDictionary(pair => pair.Key, pair => pair.Value.Substitute(sine, -sine));
        if (turned.Count == 0 || turned.Keys.Any(state => design.Assumed.Contains(spec.States[state.Index]))
            || !restored.All(pair => zero.Holds(Replace(pair.Value, turned) - pair.Key)))
        {
            return null;
        }

        // Disturbances keep their own directions, so they are taken apart.
        var winds = spec.Plant.Disturbances.Select(disturbance => disturbance.Symbol).ToList();
        var flow = new Derivation(spec.States.ToDictionary(state => state.Symbol, state => design.Rates[state.Symbol.Index]));
        var rates = spec.States.Select(state =>
        {
            var isTurned = turned.TryGetValue(state.Symbol, out var coordinate);
            var rate = flow.Of(isTurned ? coordinate : state.Symbol);
            var calm = Replace(rate, winds.ToDictionary(wind => wind, _ => graph.Zero));
            var blown = graph.Add(winds.Select(wind => graph.Derivative(rate, wind) * wind));
            return Checked(calm.Substitute(angle, graph.Zero) + Replace(blown, restored), rate) ?? (isTurned ? null : Replace(rate, restored));
        }).ToList();
        var inFrame = law.Select(input => Checked(input.Substitute(angle, graph.Zero), input)).ToList();
        return rates.Concat(inFrame).Contains(null) ? null : new(turned, restored, [.. rates.OfType<Expr>()], [.. inFrame.OfType<Expr>()]);

        Expr? Checked(Expr candidate, Expr truth) => zero.Holds(Replace(candidate, turned) - truth) ? candidate : null;
    }

    /// <summary>The parts of the law's sums that hold the angle, and are a single state where it is 0.</summary>
    private static Dictionary<Symbol, Expr> TurnedStates(Symbol angle, Expr[] law)
    {
        Dictionary<Symbol, Expr> turned = [];
        foreach (var sum in Traversal.Nodes(law).OfType<Sum>())
        {
            var part = angle.Graph.Add(sum.Terms.Where(term => IsTurned(term.Value)).Select(term => term.Coefficient * term.Value));
            var (state, scale) = part.Substitute(angle, angle.Graph.Zero) switch
            {
                Symbol only => (only, (Rational)1),
                Sum { Constant.IsZero: true, Terms: [{ Value: Symbol only } term] } => (only, term.Coefficient),
                _ => (null, 1),
            };
            if (state is not null && !turned.ContainsKey(state)) turned[state] = 1 / scale * part;
        }

        return turned;

        bool IsTurned(Expr term) => term is Product { Factors: [var first, var second] } && first.Exponent.IsOne && second.Exponent.IsOne
            && (IsPair(first.Base, second.Base) || IsPair(second.Base, first.Base));

        bool IsPair(Expr state, Expr wave) =>
            state is Symbol { Role: SymbolRole.State } && state != angle && wave is Call { Function: Function.Sin or Function.Cos } && wave.Operands[0] == angle;
    }
}
