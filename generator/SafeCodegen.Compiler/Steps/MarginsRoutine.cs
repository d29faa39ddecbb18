using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>Builds <see cref="ControllerProgram.MarginsAt"/>.</summary>
internal sealed class MarginsRoutine(ControllerFrame frame)
{
    private const int PlacesPerLine = 16;

    private readonly Dictionary<string, int> _places =
        frame.Ports.Margins.Names.Select((name, place) => (name, place)).ToDictionary(each => each.name, each => each.place);

    private Variable State => frame.Ports.StateIn;

    /// <param name="stepChains">With many barriers of one form as one fixed table.</param>
    public Procedure Add(IReadOnlyList<Chain> stepChains)
    {
        var chains = Chain.OnePerMargin(stepChains);
        var folded = chains.Where(chain => frame.TableOf(chain) is { IsFixed: true }).ToList();
        var own = chains.Except(folded).ToList();
        var ofFolded = folded.Select(AddMarginsOfFolded).ToList();
        var leastOfRows = own.Select(chain => frame.TableOf(chain) is { } table ? AddLeastMargin(chain, table) : null).ToList();

        var code = frame.Module.Begin("MarginsAt", State);
        frame.NameSpecValues(code);
        var margins = code.Reserve("margins", frame.Ports.Margins);
        if (folded.Count > 0) code.Clear(margins);
        foreach (var part in ofFolded) code.Run(part, State, margins);
        var written = code.Fit(own.Select((chain, i) => leastOfRows[i] is null ? frame.Lowering.Of(chain.Margin.Value) : 0));
        for (var i = 0; i < own.Count; i++)
            code[margins, _places[own[i].Margin.Name]].Value = leastOfRows[i] is { } rows ? code.Call(rows, State) : written[i];
        code.Return(margins);
        return code.Finish("Each barrier's h at any state. A table gives its least row.");
    }

    private Op MarginOfRow(Routine code, Chain chain, Table table) => code.Fit([frame.LoweringOf(table).Of(chain.Margin.Value)])[0];

    private Procedure AddMarginsOfFolded(Chain chain)
    {
        var (table, margins) = (frame.TableOf(chain)!, Library.Changes("margins"));
        var places = frame.Module.ConstantArray(
            $"{table.Name} places", [.. chain.Barrier!.Table!.Members.Select(name => Op.Index(_places[name]))], PlacesPerLine);
        var code = frame.Module.Begin("MarginsOf" + Names.Pascal(chain.Margin.Name), State, margins);
        frame.NameSpecValues(code);
        using (ControllerFrame.EachRow(code, table)) code[margins, places[Table.Row.Value]].Value = MarginOfRow(code, chain, table);
        return code.Finish($"Sets the h of {chain.Margin.Name}.");
    }

    private Procedure AddLeastMargin(Chain chain, Table table)
    {
        var code = frame.Module.Begin("LeastMarginOf" + Names.Pascal(chain.Margin.Name), State);
        frame.NameSpecValues(code);
        var least = code.Declare("least", Op.Infinity);
        using (ControllerFrame.EachRow(code, table))
        using (code.When(table.IsOn, "isOn"))
            least.Value = Op.Call(Intrinsic.Min, least.Value, MarginOfRow(code, chain, table));
        code.Return(least.Value);
        return code.Finish($"The least h among the rows of {chain.Margin.Name} that are on.");
    }
}
