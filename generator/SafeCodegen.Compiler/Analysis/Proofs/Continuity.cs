using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Finds where a value may jump as the state moves. A derivative does not show a jump, so a bound on it would prove nothing.</summary>
internal static class Continuity
{
    /// <summary>The calls that switch somewhere in the ranges, and whose two sides could not be shown to meet there.</summary>
    public static IEnumerable<Call> Jumps(Expr root, Domain domain, WorkBudget budget)
    {
        var search = new DomainSearch(domain, budget);
        var cuts = Traversal.Nodes([root]).OfType<Call>().Where(call => call.Function == Function.Atan2 && call.States().Count > 0
            && !search.Zero(call.Operands[0], [new(call.Operands[1], IsEquality: false, Holds: false)]).IsRuledOut);
        return Switches(root, test => test.States().Count > 0).Where(call => !search.Zero(call.Operands[0], []).IsRuledOut).Concat(cuts);
    }

    /// <summary>The signs and choices whose test moves, and whose two sides could not be shown to meet where it is 0.</summary>
    public static IEnumerable<Call> Switches(Expr root, Func<Expr, bool> moves)
    {
        var graph = root.Graph;
        var switches = Traversal.Nodes([root]).OfType<Call>()
            .Where(call => call.Function is Function.Sign or Function.IfPositive or Function.IfZero && moves(call.Operands[0]))
            .ToList();
        var freed = new Dictionary<Expr, Expr>();
        foreach (var call in switches)
        {
            var choice = Choice(freed.Count);
            freed[call] = call.Function == Function.Sign ? choice : Free(call.Operands[2]) + (choice * (Free(call.Operands[1]) - Free(call.Operands[2])));
        }

        return switches.Where((call, i) => !SidesMeet(Free(root), Free(call.Operands[0]), Choice(i), Choice(-1)));

        // Each switch's choice becomes an unknown of its own, so that one switch cannot hide another on the same surface.
        Expr Free(Expr node) => node.Substitute(part => freed.TryGetValue(part, out var free) ? free : null);

        Symbol Choice(int index) => graph.Symbol("choice", SymbolRole.Auxiliary, index);
    }

    /// <summary>Whether the choice makes no difference where the test is 0, which is imposed by solving the test for one of its terms.</summary>
    private static bool SidesMeet(Expr root, Expr test, Symbol choice, Symbol other)
    {
        var (coefficient, term) = test is Sum sum ? sum.Terms[0] : new Term(1, test);
        var (negated, solved) = (-test, term - (Rational.One / coefficient * test));
        var difference = root - root.Substitute(node => node == choice ? other : null);
        var onSurface = difference.Substitute(node => node == test || node == negated ? root.Graph.Zero : node == term ? solved : null);
        return new ExactZero().Holds(onSurface);
    }
}
