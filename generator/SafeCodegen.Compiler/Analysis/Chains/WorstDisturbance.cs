using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Takes the disturbances out of a link's derivative by putting each at its worst end. The next link is then a lower
/// bound on ψ' + k(ψ) whatever they do, so that keeping it above 0 keeps ψ there; and it is a function of the state,
/// which can be differentiated.
/// </summary>
internal sealed class WorstDisturbance(Domain domain, ExactZero zero, WorkBudget budget)
{
    private readonly List<Expr> _premises = [];

    /// <summary>What must not be negative for the ends that were chosen to be the worst.</summary>
    public IReadOnlyList<Expr> Premises => _premises;

    /// <summary>After a failure, the disturbance that has no worst end, and its coefficient.</summary>
    public (DisturbanceSpec Disturbance, Expr Coefficient)? Obstacle { get; private set; }

    /// <summary>Null where a disturbance has no worst end.</summary>
    public Expr? Of(Expr rate)
    {
        foreach (var symbol in rate.Symbols(SymbolRole.Disturbance))
        {
            var disturbance = domain.Spec.Plant.Disturbances[symbol.Index];
            var coefficient = WithAbs(rate.Graph.Derivative(rate, symbol));
            if (Without(disturbance, rate, coefficient) is not { } worst)
            {
                Obstacle = (disturbance, coefficient);
                return null;
            }

            rate = worst;
        }

        return rate;
    }

    /// <summary>
    /// Writes a·sign(a) as |a|, or the slope of a drag (v − w)·|v − w| could not be shown to keep its sign.
    /// </summary>
    private static Expr WithAbs(Expr value) => value.Substitute(node =>
    {
        if (node is not Product product) return null;
        foreach (var sign in product.Factors.Where(factor => factor.Exponent.IsOne).Select(factor => factor.Base))
        {
            if (sign is not Call { Function: Function.Sign, Operands: [var inside] }) continue;
            var isFactor = product.Factors.Any(factor => factor.Exponent >= 1 && factor.Base / inside is Number);
            if (isFactor) return WithAbs(product / sign / inside * node.Graph.Call(Function.Abs, inside));
        }

        return null;
    });

    private Expr? Without(DisturbanceSpec disturbance, Expr rate, Expr coefficient)
    {
        var (symbol, range) = (disturbance.Symbol, disturbance.ExactRange);
        if (zero.Holds(rate - At(range.Middle))) return At(range.Middle);

        // A slope says nothing of a jump.
        if (JumpSurfaces.Of([rate], domain).Any(surface => surface.Symbols().Contains(symbol))) return null;

        var rises = IsNeverNegative(coefficient);
        var keepsSign = rises || IsNeverNegative(-coefficient);
        var (slope, worstEnd) = rises ? (coefficient, range.Low) : (-coefficient, range.High);
        if (keepsSign && Tape.Enclose(slope, domain.RangeAtAnyState).Low >= 0) return At(worstEnd);

        // Written with |coefficient|, the worst end is right even for a state outside its ranges, and for each row of a
        // table.
        var isAffine = !coefficient.Symbols().Contains(symbol);
        if (isAffine && (keepsSign || StandsStill(coefficient)))
            return At(range.Middle) - ((range.High - range.Middle) * rate.Graph.Call(Function.Abs, coefficient));
        if (!keepsSign) return null;

        _premises.Add(slope);
        return At(worstEnd);

        Expr At(Expr value) => rate.Substitute(symbol, value);
    }

    private bool IsNeverNegative(Expr value) =>
        new DomainSearch(domain, budget).Negative(new ScratchGraph().Copy(value), []).IsRuledOut;

    private bool StandsStill(Expr value)
    {
        var rates = domain.Spec.RatesWith(domain.Table);
        return value.Symbols()
            .All(symbol => symbol.Role is not (SymbolRole.State or SymbolRole.Disturbance) && !rates.ContainsKey(symbol));
    }
}
