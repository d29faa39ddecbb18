using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The barriers at the scenario's first instant, with its parameters and tables where it puts them at t = 0.</summary>
internal static class ScenarioStart
{
    /// <summary>The first link that does not hold, as a sentence, and h̄.</summary>
    public static (string? Fault, double Height) Examine(ControllerDesign design, ScenarioSpec scenario)
    {
        double[] parameters = [.. scenario.Parameters.Select(path => path.Evaluate(_ => 0))];
        string? fault = null;
        List<double> members = [];
        foreach (var chain in design.Chains)
        {
            Expr[] roots = [chain.Member, .. chain.Links];
            Symbol[] symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
            var tape = new Tape(roots, symbols);
            foreach (var row in RowsAtStart(chain.Barrier?.Table, scenario))
            {
                members.Add(tape.Evaluate(Array.ConvertAll(symbols, symbol =>
                    (symbol.Role switch { SymbolRole.State => scenario.Start.Value, SymbolRole.Parameter => parameters, _ => row })[symbol.Index])));
                var link = Enumerable.Range(1, chain.RelativeDegree).FirstOrDefault(i => !(tape.Value(i) >= 0));
                if (link == 0) continue;
                var subject = link == 1 ? $"'{chain.Name}'" : Say($"link {link} of '{chain.Name}'");
                fault ??= Say($"The scenario starts where {subject} is {tape.Value(link)}, so the guarantee does not apply.");
            }
        }

        var (least, softmin) = (members.Min(), design.Tuning.Softmin);
        return (fault, least - (Math.Log(members.Sum(member => Math.Exp(-softmin * (member - least)))) / softmin));
    }

    private static IEnumerable<IReadOnlyList<double>> RowsAtStart(BarrierTable? table, ScenarioSpec scenario)
    {
        if (table is null) return [[]];
        if (scenario.Tables.FirstOrDefault(motion => motion.Table == table) is not { } motion) return table.Rows.Rows;
        Symbol[] symbols = [.. Traversal.Nodes(motion.Columns).OfType<Symbol>()];
        var tape = new Tape(motion.Columns, symbols);
        return table.Rows.Rows.Select(row =>
        {
            tape.Evaluate(Array.ConvertAll(symbols, symbol => symbol.Role == SymbolRole.Column ? row[symbol.Index] : 0));
            return row.Select((_, column) => tape.Value(column)).ToArray();
        });
    }
}
