using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Prints the body of one method.</summary>
internal sealed class CSharpBody : BodyPrinter
{
    private readonly MethodSet _methods;
    private readonly Dictionary<Variable, string> _parameters;

    /// <summary>The spans that the current loop over rows reads its table through.</summary>
    private readonly Dictionary<Variable, string> _fetched = [];

    /// <param name="keepsParameterNames">Otherwise they make way for the spec's names.</param>
    public CSharpBody(CodeWriter writer, Procedure procedure, MethodSet methods, bool keepsParameterNames)
        : base(writer, procedure, new(Reserved(procedure, methods, keepsParameterNames), CSharpText.IsKeyword))
    {
        _methods = methods;
        _parameters = procedure.Parameters.ToDictionary(
            parameter => parameter, parameter => keepsParameterNames ? methods.Names.Of(parameter) : Locals.Take(Names.Camel(parameter.Name)));
    }

    public string NameOf(Variable variable) => variable.Storage switch
    {
        Storage.Local => NameOfLocal(variable),
        Storage.Parameter => _parameters.TryGetValue(variable, out var name)
            ? name
            : throw new InvalidOperationException($"{Procedure.Name} has no parameter '{variable.Name}'."),
        _ => _fetched.TryGetValue(variable, out var span) ? span : _methods.Names.Of(variable),
    };

    /// <summary>The call, where the body does nothing but return its result.</summary>
    public string? AsExpression() =>
        Procedure.Body is [Invocation { Callee: LibraryMethod, Result: { } result } call, Return exit] && result.Value.Equals(exit.Result?.Value)
            && call.Uses.All(value => value.IsLeaf || value.Kind == OpKind.Widen) ? Spell(call).Text : null;

    protected override string TypeOf(Scalar type, bool inLanes) => CSharpNames.TypeOf(type, inLanes);

    protected override string TypeOf(Variable result) => CSharpNames.TypeOf(result);

    protected override Phrase Spell(Op op, Phrase[] operands) =>
        op.Place.Variable is { } variable ? _methods.Read(op, NameOf(variable), operands) : OpSyntax.Spell(op, operands);

    protected override Phrase CompoundOperand(Op op) =>
        op.InLanes ? OpSyntax.Widened(op.Operands[1], base.CompoundOperand(op)) : base.CompoundOperand(op);

    protected override void Print(Declaration declaration)
    {
        var (local, type) = (declaration.Local, declaration.Local.Type);
        var memory = type.IsArray ? $" = stackalloc {TypeOf(type.Scalar, local.InLanes)}[{NumberText.Of(type.Length!.Value)}]" : "";
        Statement($"{TypeOf(local)} {NameOf(local)}{memory};");
    }

    protected override void Print(View view)
    {
        var (local, array, start) = view;
        var isSpan = array.Storage is Storage.Local or Storage.Parameter or Storage.Table;
        var source = NameOf(array);
        if (start is not null) source += $".{(isSpan ? "Slice" : "AsSpan")}({Reference(start).Text}, {NumberText.Of(local.Type.Length!.Value)})";
        if (local.InLanes && !array.InLanes) source = $"Runtime::StepMath.InLanes({source}{(isSpan || start is not null ? "" : ".AsSpan()")})";
        Statement($"{TypeOf(local)} {NameOf(local)} = {source};");
    }

    protected override void Print(Fill fill)
    {
        var (target, name) = (fill.Target, NameOf(fill.Target));
        if (target.Type.IsArray) Statement(target.Storage is Storage.Local or Storage.Parameter ? $"{name}.Clear();" : $"{name}.AsSpan().Clear();");
        else if (fill.Values.Count == 0) Statement($"{name} = default;");
        else Statement($"{name} = {Phrase.Call("new " + TypeOf(target), [.. fill.Values.Select(Reference)]).Text};");
    }

    protected override void Print(Return exit) => Statement(exit.Result switch
    {
        { Value: { } value } => $"return {Reference(value).Text};",
        { Variable: { } variable } => $"return {NameOf(variable)};",
        _ => "return;",
    });

    protected override Phrase Spell(Invocation call)
    {
        var inLanes = call.Callee is Procedure scalar ? _methods.RowLanesOf(scalar) : null;
        var arguments = call.Arguments.Zip(call.Callee.Parameters, (argument, parameter) => Pass(argument, parameter, inLanes is null)).ToList();
        if (call.Callee is LibraryMethod method) return Spell(method, arguments);

        var callee = (Procedure)call.Callee;
        if (_methods.TakesBlock(callee)) arguments.Insert(0, new("ref block"));
        var plain = Phrase.Call(_methods.Names.Of(callee), arguments);
        if (inLanes is null) return plain;
        var table = CSharpNames.Field(callee.Statements.OfType<RowLoop>().Single().Table);
        var wide = Phrase.Call(_methods.Names.Of(inLanes), arguments);
        if (call.Result is { } result && Usage.IsNeeded(result))
            return new($"{table}.UseVectors ? {wide.Text} : {plain.Text}", Binding.Conditional);
        Line($"if ({table}.UseVectors) {wide.Text};");
        return new("else " + plain.Text);
    }

    protected override string BeginRows(RowLoop loop)
    {
        var table = loop.Table;
        var (method, count) = (loop.InLanes ? "ColumnInLanes" : "Column", NumberText.Of(table.Rows.Count));
        foreach (var column in ColumnsReadBy(loop).Append(table.Floors).Distinct())
        {
            var local = _fetched[column] = Locals.Take(Names.Camel(column.Name));
            Line($"System::ReadOnlySpan<{TypeOf(Scalar.Number, loop.InLanes)}> {local} = "
                + $"{CSharpNames.Field(table)}.{method}({NumberText.Of(column.Serial)}, {count});");
        }

        return _fetched[loop.Table.Floors] + ".Length";
    }

    protected override void EndRows(RowLoop loop) => _fetched.Clear();

    private static IEnumerable<string> Reserved(Procedure procedure, MethodSet methods, bool keepsParameterNames) =>
        [.. methods.Names.IsFleet ? new[] { "block" } : [], .. keepsParameterNames ? procedure.Parameters.Select(methods.Names.Of) : []];

    private Phrase Spell(LibraryMethod method, List<Phrase> arguments)
    {
        if (method == Library.SetRow) return Phrase.Call($"controller.Table({arguments[0].Text}).Set", arguments.Skip(1));
        var member = $"{(method.Owner is { } owner ? _methods.Names.Of(owner) : "controller")}.{method.Name}";
        return method.IsProperty ? new(member) : Phrase.Call(member, arguments);
    }

    private Phrase Pass(Argument argument, Variable parameter, bool mayDeclare)
    {
        if (argument.Variable is not { } variable) return Reference(argument.Value!);
        var name = NameOf(variable);
        if (parameter.Type.IsArray)
            return new(variable.Type.IsArray ? name : $"Runtime::Packed.{(variable.InLanes ? "Vectors" : "Numbers")}(ref {name})");
        if (parameter.Passing != Passing.Out) return new(parameter.Passing == Passing.Ref ? "ref " + name : name);

        // Named even where it is not needed: the JIT puts a discard far from the other out arguments, and zeroes all between.
        if (!Declares(variable)) return new("out " + name);
        if (mayDeclare) return new($"out {TypeOf(variable)} {name}");
        Line($"{TypeOf(variable)} {name};");
        return new("out " + name);
    }
}
