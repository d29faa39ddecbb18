using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// The program's routines as static functions. Each is printed when it is first called, so none is unused.
/// </summary>
internal sealed class CFunctions
{
    private readonly Dictionary<Procedure, bool> _takesSelf = [];
    private readonly List<string> _texts = [];
    private readonly MinimaApart? _minimaApart;

    public CFunctions(ControllerProgram program, Precision precision, CSymbols symbols, CConstants constants)
    {
        // Floats are for microcontrollers, which have no vectors to pay for the arrays.
        _minimaApart = precision == Precision.Double ? new() : null;
        (Symbols, Syntax) = (symbols, constants.Syntax);
        Objects = new(program.Module.Objects, symbols, constants);
    }

    /// <summary>The last parameter of a function whose result is a struct.</summary>
    public static Variable Result { get; } =
        Variable.Parameter("result", Library.Numbers, Passing.Out) with { Serial = -1 };

    public CSymbols Symbols { get; }

    public CSyntax Syntax { get; }

    public CObjects Objects { get; }

    /// <summary>The arrays that the functions need beside the program's.</summary>
    public IEnumerable<Variable> Scratch => _minimaApart?.Scratch ?? [];

    /// <summary>Each after those that it calls.</summary>
    public IReadOnlyList<string> Texts => _texts;

    public Phrase Call(Procedure procedure, string controller, IEnumerable<Phrase> arguments)
    {
        if (!_takesSelf.ContainsKey(procedure)) Print(procedure);
        return Phrase.Call(
            Symbols.Of(procedure), _takesSelf[procedure] ? arguments.Prepend(new(controller)) : arguments);
    }

    private static string Declaration(Variable parameter, string name) => parameter.Passing switch
    {
        Passing.Value => $"{CSymbols.TypeOf(parameter.Type.Scalar)} {name}",
        Passing.In => $"const {CSymbols.TypeOf(parameter.Type.Scalar)} *{name}",
        _ => $"{CSymbols.TypeOf(parameter.Type.Scalar)} *{name}",
    };

    private void Print(Procedure procedure)
    {
        var returnsStruct = procedure.Result is { IsScalar: false };
        var parameters = returnsStruct
            ? [.. procedure.Parameters, Result with { Type = procedure.Result! }]
            : procedure.Parameters;
        var locals = Symbols.NewScope();
        var names = parameters.ToDictionary(
            parameter => parameter, parameter => locals.Take(CSymbols.Identifier(parameter.Name)));
        var writer = new CodeWriter();
        new CBody(writer, _minimaApart?.Apply(procedure) ?? procedure, locals, names, this).Print();

        var body = writer.ToString().TrimEnd();
        var used = new HashSet<string>(CTokens.Names(body));
        var declarations = parameters.Select(parameter => Declaration(parameter, names[parameter]));
        _takesSelf[procedure] = used.Contains(CSymbols.Self);
        if (_takesSelf[procedure]) declarations = declarations.Prepend($"{Symbols.Api.Handle} *{CSymbols.Self}");
        var type = procedure.Result is null || returnsStruct ? "void" : CSymbols.TypeOf(procedure.Result.Scalar);
        var unused = parameters.Select(parameter => names[parameter]).Where(name => !used.Contains(name));
        _texts.Add($"""
            {CComments.Of(procedure.Summary)}
            static {type} {Symbols.Of(procedure)}({string.Join(", ", declarations.DefaultIfEmpty("void"))})
            {body.Insert("{\n".Length, string.Concat(unused.Select(name => $"    (void){name};\n")))}
            """);
    }
}
