using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A design, with the C# names of its parts. The controller and the fleet share one.</summary>
internal sealed class ControllerModel
{
    private const Varies Measured = Varies.ByStep | Varies.ByController;

    private readonly Dictionary<string, string> _columnLocals = [];
    private readonly Dictionary<bool, IReadOnlyList<Member>> _members = [];

    public ControllerModel(ControllerDesign design)
    {
        Design = design;
        State = new("State", Spec.States.Select(state => state.Name));
        Input = new("Input", Spec.Inputs.Select(input => input.Name));
        SetPoint = new("SetPoint", design.Tracking.Outputs.Select(index => Spec.States[index].Name));
        Theta = new("ThetaValues", Spec.Matched.Theta.Select(theta => theta.Name));
        Margins = new("MarginValues", design.Chains.Select(chain => chain.Name));
        Parameters = new("ParameterValues", Spec.Parameters.Select(parameter => parameter.Name));

        var tableNames = new NameScope([]);
        Tables = [.. Spec.Barriers.Select(barrier => barrier.Table).OfType<BarrierTable>().Distinct()
            .Select(table => new TableModel(table, tableNames.Take(CSharpText.Pascal(table.Name))))];
        var columnNames = new NameScope([]);
        foreach (var name in Tables.SelectMany(table => table.Row.Names).Distinct()) _columnLocals[name] = columnNames.Take(CSharpText.Camel(name + " column"));

        X = State.Read("state", Measured);
        Lowering = LoweringAt(X);
    }

    public ControllerDesign Design { get; }

    public MatchedSpec Spec => (MatchedSpec)Design.Spec;

    public Tuning Tuning => Design.Tuning;

    public LinearDesign Linear => Design.Linear;

    public string ControllerType => Spec.Name + "Controller";

    public StructShape State { get; }

    public StructShape Input { get; }

    public StructShape SetPoint { get; }

    public StructShape Theta { get; }

    public StructShape Margins { get; }

    public StructShape Parameters { get; }

    public IReadOnlyList<TableModel> Tables { get; }

    /// <summary>The fields of a routine's <c>state</c> parameter.</summary>
    public IReadOnlyList<Op> X { get; }

    /// <summary>At <see cref="X"/>, and at the table row <c>row</c>.</summary>
    public Lowering Lowering { get; }

    public bool Adapts => Tuning.Method != ControlMethod.Ideal;

    public bool UsesSmid => Tuning.Smid is not null && Adapts;

    public bool IsComparisonMethod => Tuning.Method is ControlMethod.Acbf or ControlMethod.Racbf;

    /// <summary>With nothing unknown E is 0, and rounding alone would pass it.</summary>
    public bool WatchesErrorBound => Adapts && Linear.ErrorBound > 0;

    public IEnumerable<string> ColumnLocals => _columnLocals.Values;

    public string ColumnLocal(string column) => _columnLocals[column];

    public TableModel? TableOf(Chain chain) => Tables.FirstOrDefault(table => table.Spec.Name == chain.Barrier?.Table?.Name);

    public Lowering LoweringAt(IReadOnlyList<Op> state)
    {
        var parameters = Parameters.Read("_parameters", Varies.ByStep);
        return new(symbol => symbol.Role switch
        {
            SymbolRole.State => state[symbol.Index],
            SymbolRole.Parameter => parameters[symbol.Index],
            SymbolRole.Column => Op.Read($"{ColumnLocal(symbol.Name)}[row]", Varies.ByStep | Varies.ByRow),
            _ => throw new InvalidOperationException($"A controller cannot depend on {symbol.Name}."),
        });
    }

    /// <summary>The members of h̄, or else those of the comparison methods: the spec's barriers unscaled, and the ranges only if there are none.</summary>
    public IReadOnlyList<Member> Members(bool scaled) => _members.TryGetValue(scaled, out var known) ? known : _members[scaled] =
        [.. Design.Chains.Where(chain => scaled || chain.Barrier is not null || Spec.Barriers.Count == 0)
            .Select(chain => new Member(this, scaled ? chain : chain with { Divisor = null }))];

    /// <summary>Gives locals the names of the spec's states and <c>let</c>s.</summary>
    public void NameSpecValues(Routine code)
    {
        code.LetAll(State.Names, X);
        foreach (var let in Spec.Lets.Where(let => let.Value.Symbols().All(symbol => symbol.Role is SymbolRole.State or SymbolRole.Parameter)))
            code.Name(let.Name, Lowering.Of(let.Value));
    }
}

/// <param name="Name">The part of C# names that stands for this table.</param>
internal sealed record TableModel(BarrierTable Spec, string Name)
{
    public StructShape Row { get; } = new(Name + "Row", Spec.Columns.Select(column => column.Symbol.Name));

    public string Field => "_rowsOf" + Name;
}
