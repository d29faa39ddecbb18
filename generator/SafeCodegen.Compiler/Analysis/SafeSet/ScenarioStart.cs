using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The chains at the scenario's first instant, for its true plant.</summary>
/// <param name="Fault">The first link that does not hold, as a sentence.</param>
/// <param name="Terms">The softmin's, with one for each row of a table.</param>
internal sealed record ScenarioStart(string? Fault, IReadOnlyList<double> Terms)
{
    public static ScenarioStart Of(IReadOnlyList<Chain> chains, ScenarioSpec scenario)
    {
        var parameters = ParametersOf(scenario);
        string? fault = null;
        List<double> terms = [];
        foreach (var chain in chains)
        {
            Expr[] roots = [chain.SoftminTerm, .. chain.Links];
            Symbol[] symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
            var tape = new Tape(roots, symbols);
            foreach (var row in RowsOf(chain.Barrier?.Table, scenario))
            {
                terms.Add(tape.Evaluate(Array.ConvertAll(symbols, symbol => ValuesOf(symbol.Role, row)[symbol.Index])));
                fault ??= FirstFault(chain, tape);
            }
        }

        return new(fault, terms);

        IReadOnlyList<double> ValuesOf(SymbolRole role, IReadOnlyList<double> row) => role switch
        {
            SymbolRole.State => scenario.Start.Value,
            SymbolRole.Parameter => parameters,
            SymbolRole.Unknown => scenario.Truth,
            _ => row,
        };
    }

    public static double[] ParametersOf(ScenarioSpec scenario) =>
        [.. scenario.Parameters.Select(path => path.Evaluate(_ => 0))];

    /// <summary>h̄, which for an infinite μ is the least term.</summary>
    public double Height(double softmin)
    {
        var least = Terms.Min();
        if (double.IsInfinity(softmin)) return least;
        return least - (Math.Log(Terms.Sum(term => Math.Exp(-softmin * (term - least)))) / softmin);
    }

    private static string? FirstFault(Chain chain, Tape tape)
    {
        for (var link = 1; link <= chain.RelativeDegree; link++)
        {
            if (tape.Value(link) >= 0) continue;
            var subject = link == 1 ? $"'{chain.Name}'" : Say($"link {link} of '{chain.Name}'");
            return Say($"The scenario starts where {subject} is {tape.Value(link)}, so the guarantee does not apply.");
        }

        return null;
    }

    public static IEnumerable<IReadOnlyList<double>> RowsOf(BarrierTable? table, ScenarioSpec scenario)
    {
        if (table is null) return [[]];
        if (scenario.Tables.FirstOrDefault(each => each.Table == table) is not { } motion) return table.Rows.Rows;

        Symbol[] symbols = [.. Traversal.Nodes(motion.Columns).OfType<Symbol>()];
        var tape = new Tape(motion.Columns, symbols);
        return table.Rows.Rows.Select(row =>
        {
            tape.Evaluate(Array.ConvertAll(symbols, each => each.Role == SymbolRole.Column ? row[each.Index] : 0));
            return row.Select((_, column) => tape.Value(column)).ToArray();
        });
    }
}
