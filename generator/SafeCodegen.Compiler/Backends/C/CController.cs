using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A program as C99.</summary>
/// <param name="Name">Of both files, less the extension.</param>
/// <param name="Functions">The table of entry points, which the packagings are written from.</param>
/// <param name="Literals">Knows the numbers that did not fit.</param>
internal sealed record CController(
    string Name, string Header, string Source, NativeInterface Api, IReadOnlyList<NativeFunction> Functions,
    CLiterals Literals)
{
    public static CController Print(ControllerProgram program, Precision precision)
    {
        var symbols = new CSymbols(program, precision);
        var constants = new CConstants(program, symbols);
        var functions = new CFunctions(program, precision, symbols, constants);
        var parameters = new CParameters(program.Ports, symbols, constants);

        // The public functions decide which routines are printed, and those decide what else is.
        var entryPoints = new CEntryPoints(program, functions, constants, parameters).All().ToList();
        var code = Join([.. functions.Texts, parameters.TableOf(), .. entryPoints.Select(Definition)]);
        code = Join([.. constants.UsedBy(code), code]);

        var header = new CHeader(program, precision, functions, parameters);
        var layout = header.LayoutOf(entryPoints);
        var source = new CSource(program, precision, functions, header)
            .Write(Join([code, Definition(header.CheckedInit(layout))]), layout);
        return new(symbols.Api.Handle, LineWrapping.Apply(header.Write(entryPoints, layout)),
            LineWrapping.Apply(source), symbols.Api, [.. entryPoints.Select(entry => entry.Function)],
            symbols.Literals);
    }

    private static string Join(IEnumerable<string> parts) => string.Join("\n\n", parts.Where(part => part.Length > 0));

    private static string Definition(CEntryPoint entryPoint)
    {
        var code = new CodeWriter();
        using (code.Block(entryPoint.Signature)) code.Lines(entryPoint.Body);
        return code.ToString().TrimEnd();
    }
}
