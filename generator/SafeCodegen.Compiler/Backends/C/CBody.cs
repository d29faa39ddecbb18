using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Prints the body of one function.</summary>
/// <param name="parameters">The name of each, and of the array for a result that is a struct.</param>
internal sealed class CBody(
    CodeWriter writer, Procedure procedure, NameScope locals, IReadOnlyDictionary<Variable, string> parameters,
    CFunctions functions)
    : BodyPrinter(writer, procedure, locals, CSymbols.Identifier)
{
    /// <summary>The pointers that the current loop over rows reads its table through.</summary>
    private readonly Dictionary<Variable, string> _fetched = [];

    private CSymbols Symbols => functions.Symbols;

    protected override string TypeOf(Scalar type, bool inLanes) => CSymbols.TypeOf(type);

    protected override string TypeOf(Variable result) => CSymbols.TypeOf(result.Type.Scalar);

    protected override string Comment(string text) => CComments.Of(text);

    protected override string? CompoundSign(Op op) => op.Type == Scalar.Interval ? null : base.CompoundSign(op);

    protected override Phrase Spell(Op op, Phrase[] operands)
    {
        if (op.Place is not { Variable: { } variable, Field: var field }) return functions.Syntax.Spell(op, operands);
        var name = NameOf(variable);
        if (variable.Type.IsScalar) return IsPointer(variable) ? new("*" + name, Binding.Unary) : new(name);
        var index = op.Kind == OpKind.Element ? operands[0].Text : Symbols.IndexOf(variable.Type.Shape!, field);
        return new($"{(name.Contains(' ') ? $"({name})" : name)}[{index}]");
    }

    protected override void Print(Declaration declaration)
    {
        var local = declaration.Local;
        if (CSymbols.LengthOf(local.Type) == 0) return;
        Line(DeclarationOf(local));
        if (!IsRead(local)) Line($"(void){NameOf(local)};");
    }

    protected override void Print(View view)
    {
        var (local, array, start) = view;
        var offset = start is null || start.Is(0) ? "" : " + " + Reference(start).AtLeast(Binding.Multiplicative);
        DeclarePointer(local, NameOf(array) + offset, local.Passing != Passing.In);
    }

    protected override void Print(Fill fill)
    {
        var (target, type) = (fill.Target, fill.Target.Type);
        if (type.IsScalar)
        {
            Statement($"{Spell(target.Value, []).Text} = {Zero(type.Scalar)};");
        }
        else if (fill.Values.Count > 0 || CSymbols.LengthOf(type) == 1)
        {
            var values = fill.Values.Count > 0
                ? fill.Values.Select(value => Reference(value).Text).ToList()
                : [Zero(type.Scalar)];
            Statements([.. target.Values.Zip(values, (cell, value) => $"{Spell(cell, [new("0")]).Text} = {value};")]);
        }
        else if (CSymbols.LengthOf(type) != 0)
        {
            Statement(type.Scalar == Scalar.Number
                ? $"fill_numbers({NameOf(target)}, 0, {Symbols.CountOf(type)});"
                : $"clear_bytes({NameOf(target)}, {Symbols.CountOf(type)} * sizeof *{NameOf(target)});");
        }
        else if (IsConditional)
        {
            Statement("{ }");
        }
    }

    protected override void Print(Return exit)
    {
        if (exit.Result is not { Variable: { } whole })
        {
            Statement(exit.Result is { Value: { } value } ? $"return {Reference(value).Text};" : "return;");
            return;
        }

        var (result, index) = (parameters[CFunctions.Result], Locals.Take("i"));
        var copy = $"for (int {index} = 0; {index} < {Symbols.CountOf(whole.Type)}; {index}++) "
            + $"{result}[{index}] = {NameOf(whole)}[{index}];";
        List<string> lines = CSymbols.LengthOf(whole.Type) == 0 ? [] : [copy];
        Statements(ReferenceEquals(exit, Procedure.Body[Procedure.Body.Count - 1]) ? lines : [.. lines, "return;"]);
    }

    protected override Phrase Spell(Invocation call)
    {
        var arguments = call.Arguments.Zip(call.Callee.Parameters, Pass).ToList();
        if (call.Callee is LibraryMethod { Owner: null }) return Phrase.Call(CNames.Snake(call.Callee.Name), arguments);
        if (call.Callee is LibraryMethod method) return functions.Objects.Spell(method, call.Arguments, arguments);
        if (call.Callee.Result is { IsScalar: false } type)
        {
            var result = call.Result ?? new("unused", type, Storage.Local) { Serial = -call.Time };
            arguments.Add(Pass(result, CFunctions.Result));
        }

        return functions.Call((Procedure)call.Callee, CSymbols.Self, arguments);
    }

    protected override void Print(Invocation call)
    {
        if (call is { Callee: LibraryMethod, Result: { Type.IsArray: true } array })
            DeclarePointer(array, Spell(call).Text, array.Passing != Passing.In);
        else
            base.Print(call);
    }

    protected override string BeginRows(RowLoop loop)
    {
        foreach (var column in ColumnsReadBy(loop))
        {
            var local = Locals.Take(CSymbols.Identifier(column.Name));
            Line($"const real *{local} = {NameOf(column)};");
            _fetched[column] = local;
        }

        return NumberText.Of(loop.Table.Rows.Count);
    }

    protected override void Annotate(Loop loop)
    {
        if (loop.HasIndependentTurns) Line("NOT_UNROLLED");
    }

    protected override void EndRows(RowLoop loop) => _fetched.Clear();

    private static bool IsPointer(Variable scalar) =>
        scalar is { Storage: Storage.Parameter, Passing: not Passing.Value };

    private static string Zero(Scalar type) => type switch
    {
        Scalar.Interval => "interval_of(0, 0)",
        Scalar.Truth => "false",
        _ => "0",
    };

    /// <summary>Several statements that stand for one, which may be a brief branch's.</summary>
    private void Statements(List<string> lines)
    {
        if (IsConditional && lines.Count != 1) Statement($"{{ {string.Join(" ", lines)} }}");
        else lines.ForEach(Statement);
    }

    private void DeclarePointer(Variable local, string source, bool isWritable)
    {
        Declares(local);
        var isSet = Procedure.Statements.SelectMany(statement => statement.Changes)
            .Any(place => place.Variable.Equals(local));
        if (CSymbols.LengthOf(local.Type) != 0 && (isSet || IsRead(local)))
            Line($"{(isWritable ? "" : "const ")}{TypeOf(local)} *{NameOf(local)} = {source};");
    }

    private string DeclarationOf(Variable local) =>
        $"{TypeOf(local)} {NameOf(local)}{(local.Type.IsScalar ? "" : $"[{Symbols.CountOf(local.Type)}]")};";

    private bool IsRead(Variable local) => Usage.IsNeeded(local) || Procedure.Statements.Any(statement =>
        local.Equals((statement as View)?.Array) || local.Equals((statement as Return)?.Result?.Variable));

    private string NameOf(Variable variable) => variable.Storage switch
    {
        Storage.Parameter => parameters[variable],
        Storage.Local => CSymbols.LengthOf(variable.Type) == 0 ? "NULL" : NameOfLocal(variable),
        _ => _fetched.TryGetValue(variable, out var pointer) ? pointer : Symbols.Of(variable),
    };

    private Phrase Pass(Argument argument, Variable parameter)
    {
        if (argument.Variable is not { } variable) return Reference(argument.Value!);
        if (parameter.Passing == Passing.Out && Declares(variable) && CSymbols.LengthOf(variable.Type) != 0)
            Line(DeclarationOf(variable));
        return new((variable.Type.IsScalar && !IsPointer(variable) ? "&" : "") + NameOf(variable));
    }
}
