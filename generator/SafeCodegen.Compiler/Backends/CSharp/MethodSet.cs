using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A program's routines as the methods of one class, after the passes that suit the JIT.</summary>
internal sealed class MethodSet
{
    private readonly Dictionary<string, Procedure> _rowLanes = [];
    private readonly Dictionary<Procedure, bool> _takesBlock = [];
    private readonly List<(Procedure Source, string Text, int Operations)> _methods = [];
    private readonly Outlining _outlining = new();

    /// <param name="publicOnes">These keep their names.</param>
    public MethodSet(CSharpNames names, IReadOnlyList<Procedure> procedures, IReadOnlyCollection<Procedure> publicOnes)
    {
        Names = names;
        foreach (var procedure in publicOnes) names.Of(procedure);
        foreach (var procedure in procedures.Where(HasRowsForLanes))
        {
            if (RowLanes.Apply(procedure) is { } inLanes) _rowLanes[procedure.Name] = inLanes;
        }

        // A table's vector forms follow all of its scalar ones.
        var waiting = new List<Procedure>();
        foreach (var procedure in procedures)
        {
            if (waiting.Count > 0 && (RowLanesOf(procedure) is null || TableOf(procedure) != TableOf(waiting[0]))) Flush();
            Add(procedure, publicOnes.Contains(procedure));
            if (RowLanesOf(procedure) is { } inLanes) waiting.Add(inLanes);
        }

        Flush();

        void Flush()
        {
            foreach (var inLanes in waiting) Add(inLanes, isPublic: false);
            waiting.Clear();
        }
    }

    public CSharpNames Names { get; }

    /// <summary>The arrays through which the parts of large methods pass values.</summary>
    public IEnumerable<Variable> Scratch => _outlining.Scratch;

    public Procedure? RowLanesOf(Procedure procedure) => _rowLanes.TryGetValue(procedure.Name, out var inLanes) ? inLanes : null;

    /// <summary>The operations in a routine and in all that it calls, each routine once.</summary>
    public int OperationsOf(Procedure entry)
    {
        var reached = new HashSet<Procedure>(entry.WithCallees());
        return _methods.Where(method => reached.Contains(method.Source)).Sum(method => method.Operations);
    }

    /// <summary>Whether it is a fleet's, and uses state.</summary>
    public bool TakesBlock(Procedure procedure)
    {
        if (!Names.IsFleet) return false;
        if (_takesBlock.TryGetValue(procedure, out var known)) return known;
        var statements = procedure.Statements.ToList();
        return _takesBlock[procedure] =
            Statement.VariablesUsedBy(statements).Concat(procedure.Changes).Any(variable => variable.Storage == Storage.State)
            || statements.OfType<Invocation>().Any(call => call.Callee is LibraryMethod { Owner.HoldsState: true })
            || procedure.Callees.Any(TakesBlock);
    }

    /// <summary>A value that needs no locals, as an expression.</summary>
    public string Spell(Op value) => OpSyntax.Spell(value, (read, index) => Read(read, Names.Of(read.Place.Variable), index)).Text;

    public Phrase Read(Op op, string variable, Phrase[] index) => new(
        op.Kind == OpKind.Element ? $"{variable}[{index[0].Text}]"
        : op.Place.Field == Place.Whole ? variable
        : $"{variable}.{Names.FieldsOf(op.Place.Variable.Type.Shape!)[op.Place.Field]}");

    public void WriteMethods(CodeWriter writer)
    {
        foreach (var method in _methods)
        {
            writer.Blank();
            writer.Lines(method.Text);
        }
    }

    private static bool HasRowsForLanes(Procedure procedure) =>
        procedure.Hints.HasFlag(Hints.RowsInLanes) && procedure.Statements.OfType<RowLoop>().Any();

    private static Table TableOf(Procedure procedure) => procedure.Statements.OfType<RowLoop>().Single().Table;

    private void Add(Procedure source, bool isPublic)
    {
        var pieces = _outlining.Apply(source);
        foreach (var piece in pieces)
        {
            var writer = new CodeWriter();
            var isApi = isPublic && piece.Name == source.Name;
            var body = new CSharpBody(writer, piece, this, keepsParameterNames: isApi);
            var signature = Signature(piece, isApi, body);
            var expression = body.AsExpression();
            writer.Member(CSharpText.Doc(piece.Summary), expression is null ? signature : $"{signature} =>\n    {expression};");
            if (expression is null) body.Print();
            _methods.Add((source, writer.ToString(), body.OperationCount));
        }
    }

    private string Signature(Procedure procedure, bool isPublic, CSharpBody body)
    {
        var parameters = procedure.Parameters.Select(parameter => Declaration(parameter, body.NameOf(parameter))).ToList();
        if (TakesBlock(procedure)) parameters.Insert(0, "ref Block block");
        var result = procedure.Result is { } type ? type.Shape?.Type ?? CSharpNames.TypeOf(type.Scalar, procedure.ResultInLanes) : "void";
        var attribute = procedure.Hints.HasFlag(Hints.KeepApart) ? "[Services::MethodImpl(Services::MethodImplOptions.NoInlining)]\n" : "";
        return $"{attribute}{(isPublic ? "public" : "private")} {result} {Names.Of(procedure)}({string.Join(", ", parameters)})";
    }

    private static string Declaration(Variable parameter, string name)
    {
        if (ReferenceEquals(parameter, ScenarioProgram.Controller)) return "Runtime::ISafeController controller";
        var modifier = parameter.Type.IsArray || parameter.Passing == Passing.Value ? "" : parameter.Passing.ToString().ToLowerInvariant() + " ";
        return $"{modifier}{CSharpNames.TypeOf(parameter)} {name}";
    }
}
