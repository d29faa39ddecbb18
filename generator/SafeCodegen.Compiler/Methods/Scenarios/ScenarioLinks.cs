using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Scenarios.ScenarioWorld;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>Every link of every chain for the true plant, whose unknowns the controller is not told.</summary>
internal sealed class ScenarioLinks(ScenarioWorld world, IReadOnlyList<Chain> chains)
{
    private static readonly Variable Links = Result("links");

    private readonly List<(string Name, Expr Value, BarrierTable? Table)> _links =
        [.. chains.SelectMany(chain => chain.Links.Select((link, i) => (NameOf(chain, i), link, chain.Barrier?.Table)))];

    public IReadOnlyList<string> Names => _links.ConvertAll(link => link.Name);

    public Procedure Build()
    {
        var code = world.Module.Begin("LinksAt", Time, State, Unknowns, Links);
        foreach (var group in Enumerable.Range(0, _links.Count).GroupBy(i => _links[i].Table?.Name))
        {
            int[] indices = [.. group];
            Expr[] values = [.. indices.Select(i => _links[i].Value)];
            if (_links[indices[0]].Table is { } table)
            {
                code.Run(LeastRows(table, indices, values), Time.Value, State, Unknowns, Links);
                continue;
            }

            var fitted = code.Fit(world.Lower(code, values));
            for (var k = 0; k < indices.Length; k++) code[Links, indices[k]].Value = fitted[k];
        }

        return code.Finish("Each link of each chain. A table gives its least row.");
    }

    private static string NameOf(Chain chain, int link) => $"{chain.Name} link {NumberText.Of(link + 1)}";

    private Procedure LeastRows(BarrierTable table, int[] indices, Expr[] values)
    {
        var code = world.Module.Begin($"LeastLinksOf {table.Name}", Time, State, Unknowns, Links);
        foreach (var index in indices) code[Links, index].Value = Op.Infinity;
        using (code.Loop("row", table.Rows.RowCount, out var row))
        {
            var fitted = code.Fit(world.Lower(code, values, table, row));
            for (var k = 0; k < indices.Length; k++)
                code[Links, indices[k]].Value = Op.Call(Intrinsic.Min, code[Links, indices[k]].Value, fitted[k]);
        }

        return code.Finish($"The least row of each link of `{table.Name}`.");
    }
}
