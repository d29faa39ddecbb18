using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds where a value may jump as the state moves. A derivative does not show a jump, so a bound on it would prove
/// nothing.
/// </summary>
internal static class Continuity
{
    /// <summary>
    /// The calls that switch somewhere in the ranges, and whose two sides could not be shown to meet there.
    /// </summary>
    public static IEnumerable<Call> Jumps(Expr root, Domain domain, WorkBudget budget)
    {
        var search = new DomainSearch(domain, budget);
        var cuts = Traversal.Nodes([root]).OfType<Call>()
            .Where(call => call.Function == Function.Atan2 && call.States().Count > 0
            && !search.Zero(call.Operands[0], [new(call.Operands[1], IsEquality: false, Holds: false)]).IsRuledOut);
        return Switches(root, test => test.States().Count > 0)
            .Where(call => !search.Zero(call.Operands[0], []).IsRuledOut).Concat(cuts);
    }

    /// <summary>
    /// The signs and choices whose test moves, and whose two sides could not be shown to meet where it is 0.
    /// </summary>
    public static IEnumerable<Call> Switches(Expr root, Func<Expr, bool> moves)
    {
        var graph = root.Graph;
        var switches = Traversal.Nodes([root]).OfType<Call>()
            .Where(call => call.Function is Function.Sign or Function.IfPositive or Function.IfZero
                && moves(call.Operands[0]))
            .ToList();
        var freed = new Dictionary<Expr, Expr>();
        foreach (var call in switches)
        {
            var choice = Choice(freed.Count);
            freed[call] = call.Function == Function.Sign
                ? choice
                : Free(call.Operands[2]) + (choice * (Free(call.Operands[1]) - Free(call.Operands[2])));
        }

        var tests = switches.Select((call, i) => new Switch(Choice(i), Free(call.Operands[0]), call.Function)).ToList();
        return switches.Where((_, i) => !SidesMeet(Free(root), tests[i], Choice(-1), tests));

        // Each switch's choice becomes an unknown of its own, so that one switch cannot hide another on the same surface.
        Expr Free(Expr node) => node.Substitute(part => freed.TryGetValue(part, out var free) ? free : null);

        Symbol Choice(int index) => graph.Symbol("choice", SymbolRole.Auxiliary, index);
    }

    /// <summary>
    /// Whether the choice makes no difference where its test is 0, which is imposed by solving the test for one of its
    /// terms. Another switch whose test is a number there, and not 0, has made its choice.
    /// </summary>
    private static bool SidesMeet(Expr root, Switch tried, Symbol otherSide, IReadOnlyList<Switch> all)
    {
        var (graph, test) = (root.Graph, tried.Test);
        var (coefficient, term) = test is Sum sum ? sum.Terms[0] : new Term(1, test);
        var (negated, solved) = (-test, term - (Rational.One / coefficient * test));
        var difference = OnSurface(root - root.Substitute(tried.Choice, otherSide));
        return new ExactZero().Holds(difference) || new ExactZero().Holds(difference.Substitute(Decided));

        Expr OnSurface(Expr value) =>
            value.Substitute(node => node == test || node == negated ? graph.Zero : node == term ? solved : null);

        Expr? Decided(Expr node) =>
            node is Symbol { Role: SymbolRole.Auxiliary } && all.FirstOrDefault(other => other.Choice == node) is { } found
            && OnSurface(found.Test) is Number { IsZero: false } value
                ? graph.Number(found.ChoiceAt(value.Exact.Sign))
                : null;
    }

    private sealed record Switch(Symbol Choice, Expr Test, Function Function)
    {
        /// <summary>The value that its choice stands for, where its test has this sign.</summary>
        public int ChoiceAt(int sign) => Function switch
        {
            Function.Sign => sign,
            Function.IfPositive when sign > 0 => 1,
            _ => 0,
        };
    }
}
