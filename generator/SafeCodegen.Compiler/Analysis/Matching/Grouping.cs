using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

internal sealed record UnknownTerm(Expr Coefficient, IReadOnlyList<Expr> Column);

/// <summary>
/// Gathers the equations' terms under few coefficients, so that the controller is not asked to tell apart what it
/// cannot.
/// </summary>
internal sealed class Grouping(IReadOnlyList<Equation> equations, Identities identities)
{
    private readonly ExpressionGraph _graph = equations[0].Value.Graph;

    /// <summary>The terms of some of the equations. Each column, and the known part, has one entry per state.</summary>
    public (IReadOnlyList<UnknownTerm> Unknown, IReadOnlyList<Expr> Known) Of(
        IReadOnlyList<int> rows,
        Separation separation)
    {
        var columns = rows.SelectMany(row => separation.Of(equations[row].Drift)!.Select(part => (Row: row, Part: part)))
            .GroupBy(found => found.Part.Coefficient, (coefficient, like) =>
                (coefficient, Shapes: like.ToLookup(found => found.Row, found => found.Part.Shape)));
        var terms = columns.Select(column => new UnknownTerm(column.coefficient, PerState(row => column.Shapes[row])))
            .ToList();
        Matcher.CheckCount(terms.Count, SpecLimits.UnknownProducts, "products of unknowns");

        var byValue = Merge(Merge(terms, JoinColumns), JoinCoefficients)
            .ToLookup(term => identities.Ratio(term.Coefficient, _graph.One));
        var known = PerState(row =>
            byValue.Where(like => like.Key is not null)
                .SelectMany(like => like.Select(term => like.Key! * term.Column[row])));
        return ([.. byValue[null]], known);
    }

    private List<Expr> PerState(Func<int, IEnumerable<Expr>> terms) =>
        [.. equations.Select((_, row) => _graph.Add(terms(row)))];

    /// <summary>a·f + 2a·g is a·(f + 2g).</summary>
    private UnknownTerm? JoinColumns(UnknownTerm first, UnknownTerm next) =>
        identities.Ratio(next.Coefficient, first.Coefficient) is { } ratio
            ? first with { Column = [.. first.Column.Zip(next.Column, (a, b) => a + (ratio * b))] }
            : null;

    /// <summary>a·f + b·2f is (a + 2b)·f. A known part stays out of θ.</summary>
    private UnknownTerm? JoinCoefficients(UnknownTerm first, UnknownTerm next) =>
        !first.Coefficient.IsConstant && !next.Coefficient.IsConstant
            && identities.Ratio(next.Column, first.Column) is { } ratio
            ? first with { Coefficient = first.Coefficient + (ratio * next.Coefficient) }
            : null;

    private List<UnknownTerm> Merge(List<UnknownTerm> terms, Func<UnknownTerm, UnknownTerm, UnknownTerm?> join)
    {
        var merged = new List<UnknownTerm>();
        foreach (var term in terms.Where(IsPresent))
        {
            var (joined, index) = merged.Select((first, i) => (Joined: IsPresent(first) ? join(first, term) : null, i))
                .FirstOrDefault(found => found.Joined is not null);
            if (joined is null) merged.Add(term);
            else merged[index] = joined;
        }

        return merged.FindAll(IsPresent);

        bool IsPresent(UnknownTerm term) => !identities.IsZero(term.Coefficient) && !term.Column.All(identities.IsZero);
    }
}
