using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The guard's test of a start, at build time: every link's enclosure over x ± ε and all of Θ is at least 0.
/// </summary>
internal sealed class StartTest(GuardDesign design)
{
    /// <summary>What a step adds to a measured value for its rounding, as a share of it.</summary>
    private const double Rounding = 1e-15;

    private readonly List<(GuardedChain Chain, Symbol[] Symbols, Tape Tape)> _chains = [.. design.Chains.Select(chain =>
    {
        Symbol[] symbols = [.. Traversal.Nodes(chain.Links).OfType<Symbol>()];
        return (chain, symbols, new Tape(chain.Links, symbols));
    })];

    /// <summary>For a measured state, with the parameters and tables as written.</summary>
    public bool Passes(IReadOnlyList<double> state) => FirstDoubt(
        state, [.. design.Spec.Parameters.Select(parameter => parameter.Value)], chain => chain.Rows, errors: 1) is null;

    /// <summary>At a scenario's first instant. Null where the start passes.</summary>
    /// <param name="errors">1 for a measurement of exactly that state, and 2 for any that the sensors may give.</param>
    public StartDoubt? FirstDoubt(ScenarioSpec scenario, int errors) => FirstDoubt(
        scenario.Start.Value,
        ScenarioStart.ParametersOf(scenario),
        chain => ScenarioStart.RowsOf(chain.Table, scenario),
        errors);

    private static Interval Near(Interval range) =>
        new(range.Low - (Rounding * Math.Abs(range.Low)), range.High + (Rounding * Math.Abs(range.High)));

    private static Interval AsEmitted(Interval range) => IntervalLowering.Literal(range) switch
    {
        _ when !range.IsBounded => Interval.Entire,
        var literal => new(literal.Operands[0].Value, literal.Operands[1].Value),
    };

    private StartDoubt? FirstDoubt(
        IReadOnlyList<double> state,
        double[] parameters,
        Func<GuardedChain, IEnumerable<IReadOnlyList<double>>> rowsOf,
        int errors)
    {
        foreach (var (chain, symbols, tape) in _chains)
        {
            var cells = chain.Links.Any(design.VariesByCell) ? design.Cells.Count : 1;
            foreach (var (row, index) in rowsOf(chain).Select((row, index) => (row, index)))
            {
                for (var cell = 0; cell < cells; cell++)
                {
                    tape.Enclose(Array.ConvertAll(symbols, symbol => RangeOf(symbol, row, cell)));
                    var link = Enumerable.Range(0, chain.Links.Count).ToList().FindIndex(i => !(tape.Range(i).Low >= 0));
                    if (link < 0) continue;
                    var name = chain.Table is { IsFixed: true } folded ? folded.Members[index] : chain.Chain.Name;
                    return new(name, link + 1, tape.Range(link).Low);
                }
            }
        }

        return null;

        Interval RangeOf(Symbol symbol, IReadOnlyList<double> row, int cell) => symbol.Role switch
        {
            SymbolRole.State =>
                Near(state[symbol.Index] + (errors * design.Plant.ErrorOf(symbol.Index) * new Interval(-1, 1))),
            SymbolRole.Parameter => Near(parameters[symbol.Index]),
            SymbolRole.Column => Near(row[symbol.Index]),
            _ => AsEmitted(design.ConstantRanges[symbol.Index][cell % design.ConstantRanges[symbol.Index].Count]),
        };
    }
}

/// <summary>A link that the guard cannot see to be at least 0.</summary>
/// <param name="Link">From 1.</param>
/// <param name="Least">The lower end of its enclosure.</param>
internal sealed record StartDoubt(string Barrier, int Link, double Least);
