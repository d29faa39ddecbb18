using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Prints a routine's body in a language with braces. A subclass spells the types, values and calls.</summary>
internal abstract partial class BodyPrinter
{
    private const string NoTopic = "shared";

    private readonly Dictionary<Variable, string> _variableNames = [];
    private readonly HashSet<Variable> _declared = [];
    private readonly ChangeLog _changes = new();
    private readonly Func<string, string> _joinWords;
    private string? _remark;
    private string _condition = "";

    /// <param name="locals">With the names taken that cannot make way for the spec's.</param>
    /// <param name="joinWords">Makes a local's name of its words. Null for camel case.</param>
    protected BodyPrinter(CodeWriter writer, Procedure procedure, NameScope locals, Func<string, string>? joinWords = null)
    {
        _joinWords = joinWords ?? Names.Camel;
        (Writer, Procedure, Locals, Usage) = (writer, procedure, locals, new(procedure));
        foreach (var named in procedure.ValueNames.Where(named => named.Value.IsFromSpec && Usage.Of(named.Key) > 0))
            _heldNames[named.Key] = locals.Take(_joinWords(named.Value.Words));
        var mutable = procedure.Statements.SelectMany(LocalsOf).Where(local => local.Name.Length > 0).Distinct();
        foreach (var local in mutable.OrderBy(local => local.Serial)) _variableNames[local] = locals.Take(_joinWords(local.Name));
    }

    /// <summary>The arithmetic operations, comparisons and function calls printed so far.</summary>
    public int OperationCount { get; private set; }

    protected CodeWriter Writer { get; }

    protected Procedure Procedure { get; }

    protected NameScope Locals { get; }

    protected Usage Usage { get; }

    /// <summary>Whether the next statement is all of a brief branch, so that it has to be one line.</summary>
    protected bool IsConditional => _condition.Length > 0;

    public void Print() => PrintBlock(Procedure.Body);

    protected abstract string TypeOf(Scalar type, bool inLanes);

    /// <summary>A declaration that has no initial value.</summary>
    protected abstract void Print(Declaration declaration);

    protected abstract void Print(View view);

    protected abstract void Print(Fill fill);

    protected abstract void Print(Return exit);

    /// <summary>The call as an expression. It may first print lines that declare out arguments.</summary>
    protected abstract Phrase Spell(Invocation call);

    /// <summary>The type of a local that takes a call's result.</summary>
    protected abstract string TypeOf(Variable result);

    /// <summary>The number of turns, as text. It may first print lines that fetch columns.</summary>
    protected abstract string BeginRows(RowLoop loop);

    /// <summary>Prints what has to stand just before a loop's first line.</summary>
    protected virtual void Annotate(Loop loop)
    {
    }

    protected virtual void EndRows(RowLoop loop)
    {
    }

    /// <summary>The sign that goes before = to apply this operation to a variable, or null.</summary>
    protected virtual string? CompoundSign(Op op) => op switch
    {
        { Type: Scalar.Status, Kind: OpKind.Or } => "|",
        { Type: Scalar.Status, Kind: OpKind.And } => "&",
        _ => Operators.ArithmeticSign(op.Kind),
    };

    /// <summary>The right side of such an assignment.</summary>
    protected virtual Phrase CompoundOperand(Op op) => Reference(op.Operands[1]);

    protected string NameOfLocal(Variable local) =>
        _variableNames.TryGetValue(local, out var name) ? name : _variableNames[local] = Locals.Take("result");

    /// <summary>The columns that a loop reads, and last the floors if it reads them.</summary>
    protected IEnumerable<Variable> ColumnsReadBy(RowLoop loop)
    {
        var values = Ir.Statement.Flatten(loop.Body).SelectMany(statement => statement.Uses).Where(value => Usage.Of(value) > 0);
        var read = new HashSet<Variable>(Op.ReadsOf([.. values]).Select(op => op.Place.Variable));
        return loop.Table.Columns.Append(loop.Table.Floors).Where(read.Contains);
    }

    /// <summary>Whether this is the first that is seen of a local, so that it has to be declared now.</summary>
    protected bool Declares(Variable variable) => variable.Storage == Storage.Local && _declared.Add(variable);

    /// <summary>The line that a statement ends in, which carries the condition of a brief branch.</summary>
    protected void Statement(string line)
    {
        Line(_condition + line);
        _condition = "";
    }

    /// <summary>A line that comes before it.</summary>
    protected void Line(string line)
    {
        if (_remark is not null)
        {
            Writer.Blank();
            Writer.Lines(Comment(_remark));
            _remark = null;
        }

        Writer.Line(line);
    }

    protected virtual string Comment(string text) => "// " + text;

    private static IEnumerable<Variable> LocalsOf(Statement statement) => statement switch
    {
        Declaration declaration => [declaration.Local],
        View view => [view.Local],
        Loop loop => [loop.Counter],
        Invocation call => call.Arguments.Select(argument => argument.Variable).Prepend(call.Result).OfType<Variable>()
            .Where(variable => variable.Storage == Storage.Local),
        _ => [],
    };

    private void PrintBlock(IReadOnlyList<Statement> body)
    {
        using var braces = Writer.Block();
        _scopes.Push([]);
        PrintAll(body);
        foreach (var op in _scopes.Pop()) _inScope.Remove(op);
        _remark = null;
    }

    /// <summary>Returns whether the statements always jump away, after which nothing more is printed.</summary>
    private bool PrintAll(IReadOnlyList<Statement> body)
    {
        for (var i = 0; i < body.Count; i++)
        {
            var statement = body[i];
            if (!Usage.IsNeeded(statement)) continue;
            if (statement is Branch { Condition.Kind: OpKind.Constant } settled)
            {
                if (PrintAll(settled.Condition.Is(0) ? settled.Otherwise : settled.Body)) return true;
                continue;
            }

            if (statement is Invocation call && i + 1 < body.Count && CanStandIn(call, body[i + 1]))
            {
                _topic = NoTopic;
                _standIns[call.Result!.Value] = Spell(call);
            }
            else
            {
                Print(statement);
            }

            _changes.Record(statement.Changes, statement.Time);
            if (statement is Break or Continue or Return) return true;
        }

        return false;
    }

    private void Print(Statement statement)
    {
        if (statement is not (Definition or Remark or Batch)) _topic = NoTopic;
        switch (statement)
        {
            case Remark remark:
                _remark = remark.Text;
                break;
            case Definition { Value: var value } when Usage.Of(value) > 0 && Procedure.ValueNames.ContainsKey(value):
                Reference(value);
                break;
            case Declaration { Local: var local, Initial: { } initial }:
                Declares(local);
                _topic = NameOfLocal(local);
                Statement($"{TypeOf(local.Type.Scalar, local.InLanes)} {NameOfLocal(local)} = {Reference(initial).Text};");
                break;
            case Declaration declaration:
                Declares(declaration.Local);
                Print(declaration);
                break;
            case View view:
                Declares(view.Local);
                Print(view);
                break;
            case Assignment assignment:
                Print(assignment);
                break;
            case Fill fill:
                Print(fill);
                break;
            case Invocation call:
                Print(call);
                break;
            case Branch branch:
                Print(branch);
                break;
            case Loop loop:
                Print(loop);
                break;
            case Break or Continue:
                Statement(statement is Break ? "break;" : "continue;");
                break;
            case Return exit:
                Print(exit);
                break;
        }
    }

    private void Print(Assignment assignment)
    {
        var (target, value) = assignment;
        var variable = target.Place.Variable;
        var text = Spell(target, [.. target.Operands.Select(Reference)]).Text;
        if (target.Kind == OpKind.Read) _topic = variable.Storage == Storage.Local && variable.Type.IsScalar ? text : target.Place.Name;
        var updates = !Usage.NeedsLocal(value) && value.Operands is [var left, _] && left.Equals(target);
        if ((updates ? CompoundSign(value) : null) is not { } sign)
        {
            Statement($"{text} = {Reference(value).Text};");
            return;
        }

        // Handing a result over, to a caller or from a callee, is no work of the law's.
        if (IsCounted(value) && variable.Passing != Passing.Ref && !_standIns.ContainsKey(value.Operands[1])) OperationCount++;
        Statement($"{text} {sign}= {CompoundOperand(value).Text};");
    }

    protected virtual void Print(Invocation call)
    {
        var text = Spell(call).Text;
        var isKept = call.Result is { } result && (Usage.IsNeeded(result) || !result.Type.IsScalar) && Declares(result);
        Statement(isKept ? $"{TypeOf(call.Result!)} {NameOfLocal(call.Result!)} = {text};" : text + ";");
    }

    private void Print(Branch branch)
    {
        if (!branch.Inner.Any(Prints)) return;
        if (branch is { IsBrief: true, Otherwise: [], Body: [Assignment or Fill or Break or Continue or Return] })
        {
            _condition = $"if ({Reference(branch.Condition).Text}) ";
            PrintAll(branch.Body);
            return;
        }

        _topic = "branch";
        if (branch.IsLoopCondition)
        {
            Line($"if (!{Reference(branch.Condition).AtLeast(Binding.Primary)}) break;");
            PrintAll(branch.Body);
            return;
        }

        Line($"if ({Reference(branch.Condition).Text})");
        PrintBlock(branch.Body);
        if (!branch.Otherwise.Any(Prints)) return;
        Line("else");
        PrintBlock(branch.Otherwise);
    }

    private void Print(Loop loop)
    {
        _changes.Record(Ir.Statement.Flatten(loop.Body).SelectMany(statement => statement.Changes), loop.Time);
        var counter = NameOfLocal(loop.Counter);
        var count = loop is RowLoop rows ? BeginRows(rows) : Reference(((CountedLoop)loop).Count).AtLeast(Binding.Additive);
        Annotate(loop);
        Line($"for ({TypeOf(Scalar.Index, false)} {counter} = 0; {counter} < {count}; {counter}++)");
        PrintBlock(loop.Body);
        if (loop is RowLoop finished) EndRows(finished);
    }

    private bool Prints(Statement statement) =>
        statement is Branch ? statement.Inner.Any(Prints) : statement is not (Remark or Definition or Batch) && Usage.IsNeeded(statement);

    /// <summary>Whether the call can be printed where the next statement reads its result, and still run at the same moment.</summary>
    private bool CanStandIn(Invocation call, Statement next)
    {
        if (call.Result is not { Name: "", Type.IsScalar: true } local || !Prints(next)) return false;
        var result = local.Value;
        if (Usage.Of(result) != 1 || Usage.NeedsLocal(result) || next.Uses.Any(Usage.NeedsLocal)) return false;
        return next switch
        {
            Assignment { Value: var value, Target: var target } => value.Equals(result)
                || (value is { Kind: OpKind.Add, Operands: [var before, var added] } && before.Equals(target) && added.Equals(result)
                    && call.Changes.All(place => place.Variable != target.Place.Variable)),
            Declaration declaration => result.Equals(declaration.Initial),
            Branch { Condition: var condition } => condition.Equals(result) || (condition.Kind == OpKind.Not && condition.Operands[0].Equals(result)),
            Return exit => result.Equals(exit.Result?.Value),
            _ => false,
        };
    }
}
