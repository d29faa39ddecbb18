using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Runs the guard's test of a start at build time: every link's enclosure over X₀ and all of Θ is at least 0.
/// </summary>
internal sealed class StartTest
{
    private readonly GuardFrame _guard;
    private readonly Variable _doubt;
    private readonly List<(GuardedChain Chain, Procedure Test)> _chains;
    private readonly Interpreter _asWritten;

    public StartTest(GuardDesign design)
    {
        _guard = GuardFrame.Alone(design);
        _doubt = _guard.Module.Scratch("Doubt", new StructShape("Doubt", ["row", "link", "least"]));
        _chains = [.. design.Chains.Select(chain => (chain, AddTest(chain)))];
        _asWritten = new(new ShippedArithmetic(), _guard.Ports, []);
    }

    /// <summary>For a measured state, with the parameters and tables as written.</summary>
    public bool Passes(IReadOnlyList<double> state) => FirstDoubt(_asWritten, [.. state]) is null;

    /// <summary>At a scenario's first instant. Null where the start passes.</summary>
    /// <param name="errors">1 for a measurement of exactly that state, and 2 for any that the sensors may give.</param>
    public StartDoubt? FirstDoubt(ScenarioSpec scenario, int errors)
    {
        var interpreter = new Interpreter(new ShippedArithmetic(), _guard.Ports, []);
        interpreter[_guard.Ports.ParameterValues].CopyFrom(ScenarioStart.ParametersOf(scenario));
        foreach (var chain in _guard.Design.Chains.Where(chain => chain.Table is { IsFixed: false }))
        {
            var rows = ScenarioStart.RowsOf(chain.Table, scenario).ToList();
            foreach (var column in _guard.Controller.TableOf(chain.Chain)!.Columns)
                interpreter[column].CopyFrom(rows.Select(row => row[column.Serial]).ToArray());
        }

        return FirstDoubt(interpreter, [.. scenario.Start.Value], moreErrors: errors - 1);
    }

    private StartDoubt? FirstDoubt(Interpreter interpreter, double[] state, int moreErrors = 0)
    {
        var start = _guard.Design.Start;
        Interval[] box = [.. state.Select((value, i) =>
            interpreter.ValueOf(start.Around(value, i)) + (moreErrors * start.RadiusOf(i) * new Interval(-1, 1)))];
        foreach (var (chain, test) in _chains)
        {
            if (interpreter.Run(test, box).Value == 1) continue;
            var doubt = interpreter[_doubt];
            var name = chain.Table is { IsFixed: true } folded ? folded.Members[(int)doubt[0].Low] : chain.Chain.Name;
            return new(name, (int)doubt[1].Low, doubt[2].Low);
        }

        return null;
    }

    private Procedure AddTest(GuardedChain chain)
    {
        var start = Variable.Parameter("start", _guard.Box);
        var (code, table) = (_guard.Module.Begin("Test", start), _guard.Controller.TableOf(chain.Chain));
        using (table is null ? default : code.EachRow(table))
        {
            var links = StartRoutine.EncloseLinks(code, _guard, chain, start.Values);
            for (var i = 0; i < links.Count; i++)
            {
                using var inDoubt = code.When(!(links[i].Low >= 0), "in doubt");
                code.Cells(_doubt).Assign([table is null ? 0 : Table.Row.Value, i + 1, links[i].Low]);
                code.Return(Op.False);
            }
        }

        code.Return(Op.True);
        return code.Finish("Whether a chain's links are at least 0. It notes the first that may not be.");
    }
}

/// <summary>A link that the guard cannot see to be at least 0.</summary>
/// <param name="Link">From 1.</param>
/// <param name="Least">The lower end of its enclosure. NaN where it has none.</param>
internal sealed record StartDoubt(string Barrier, int Link, double Least);
