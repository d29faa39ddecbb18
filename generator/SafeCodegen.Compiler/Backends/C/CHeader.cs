using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// Writes NAME_controller.h. Every name in it has the spec's as a prefix, so that several can be included.
/// </summary>
internal sealed class CHeader(
    ControllerProgram program, Precision precision, CFunctions functions, CParameters parameters)
{
    private CSymbols Symbols => functions.Symbols;

    private NativeInterface Api => Symbols.Api;

    private string NumberType => precision == Precision.Double ? "double" : "float";

    /// <summary>The runtime's types that the controller holds, which the header therefore defines.</summary>
    public IReadOnlyList<RuntimePiece> Types =>
        [.. Symbols.Runtime.UsedBy(string.Join("\n", Members())).Where(piece => piece.Name != "real")];

    /// <summary>The first sentences of both files.</summary>
    public string Origin => $"Written by SafeCodegen from the spec of {program.Name}. Edit that file, not this one.";

    public string PublicName(RuntimePiece type) => $"{Api.Handle}_{type.Name}";

    /// <summary>Eight hexadecimal digits that change with anything that a caller compiles in.</summary>
    public string LayoutOf(IEnumerable<CEntryPoint> entryPoints) => CNames.Fingerprint(Write(entryPoints, ""), 8);

    /// <summary>What a call of <c>init</c> links to, so that a caller that saw another header does not link.</summary>
    public CEntryPoint CheckedInit(string layout) => new(
        new(CheckedInitName(layout), "What a call of init links to.", ""),
        $"int32_t {Api.Handle}_{CheckedInitName(layout)}({Api.Handle} *{CEntryPoints.Controller})",
        $"return {Api.Handle}_init({CEntryPoints.Controller});");

    public string Write(IEnumerable<CEntryPoint> entryPoints, string layout)
    {
        var code = new CodeWriter();
        code.Lines($$"""
            {{CComments.Of(Origin)}}
            #ifndef {{Api.Constant("CONTROLLER_H")}}
            #define {{Api.Constant("CONTROLLER_H")}}

            #include <stdbool.h>
            #include <stddef.h>
            #include <stdint.h>

            #ifdef __cplusplus
            extern "C" {
            #endif

            typedef {{NumberType}} {{Symbols.RealType}};
            """);
        NativeHeader.WriteConstants(code, program, Api, CTokens.In(precision, Symbols.Literals.Of(program.SampleTime)));
        code.Lines($$"""

            /* From init: the source was compiled or linked with a part of -ffast-math, or the processor flushes
               subnormal numbers to zero or does not round to nearest. Every step is then a bad call. */
            enum { {{Symbols.PublicConstant("BadArithmetic")}} = -2 };
            """);
        WriteStorage(code);
        foreach (var entryPoint in entryPoints)
            code.Lines($"\n{CComments.Of(entryPoint.Function.Summary)}\n{entryPoint.Signature};");
        code.Lines($"""

            /* A header from another run of the generator may have another precision or layout. With such a one the
               source does not compile, and a call of init does not link. */
            #define {Symbols.PublicConstant("Layout")} 0x{layout}
            #define {Api.Handle}_init(controller) {Api.Handle}_{CheckedInitName(layout)}(controller)
            {CheckedInit(layout).Signature};
            """);
        code.Lines(NativeHeader.End);
        return code.ToString();
    }

    private string CheckedInitName(string layout) => $"init_{NumberType}_{layout}";

    private void WriteStorage(CodeWriter code)
    {
        var types = Types;
        var names = types.ToDictionary(type => type.Name, PublicName);
        names["real"] = Symbols.RealType;
        foreach (var size in functions.Objects.Sizes) names[size.Key] = NumberText.Of(size.Value);

        if (types.Count > 0)
            code.Lines("\n/* The parts of a controller. They are here only so that you can allocate one. */");
        foreach (var type in types) code.Lines("\n" + Public(type.Text));
        code.Lines("\n" + CComments.Of(
            "For one plant on one thread. It holds no pointers, so it may be copied. Only its functions change it."));
        code.Lines($"typedef struct {Api.Handle}\n{{");
        foreach (var line in Members().SelectMany(member => member.Split('\n'))) code.Line("    " + Public(line));
        code.Line($"}} {Api.Handle};");

        string Public(string text) =>
            CTokens.Rename(text, name => names.TryGetValue(name, out var replaced) ? replaced : name);
    }

    /// <summary>
    /// The large ones come last, as a small processor reaches a near member with a shorter instruction.
    /// </summary>
    private IEnumerable<string> Members()
    {
        var variables = program.Module.Variables.Concat(functions.Scratch)
            .Concat([program.Ports.ParameterValues, program.Ports.ParameterStatus])
            .Where(variable => variable.Storage != Storage.Constant && Symbols.IsMentioned(variable))
            .OrderBy(variable => variable.Storage == Storage.Scratch);
        var ready = $"/* Whether init has accepted the arithmetic. */\nbool {CSymbols.IsReady};";
        return [ready, .. variables.Select(Member), .. functions.Objects.Members, .. parameters.Members()];
    }

    private string Member(Variable variable)
    {
        var length = variable.Type.IsScalar ? "" : $"[{Symbols.CountOf(variable.Type)}]";
        var member = $"{CSymbols.TypeOf(variable.Type.Scalar)} {Symbols.MemberOf(variable)}{length};";
        return variable.Summary is null ? member : $"{CComments.Of(variable.Summary)}\n{member}";
    }
}
