using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// Writes NAME_controller.c: the runtime's pieces that are used, the constants, the routines and the public functions.
/// </summary>
internal sealed class CSource(ControllerProgram program, Precision precision, CFunctions functions, CHeader header)
{
    private const string RuntimeStatus = "STATUS_";

    private CSymbols Symbols => functions.Symbols;

    /// <param name="code">The rest of the file, as it is for doubles.</param>
    /// <param name="layout">Of the header that goes with it.</param>
    public string Write(string code, string layout)
    {
        code = CTokens.In(precision, code);
        var heldTypes = header.Types.ToDictionary(type => type.Name, header.PublicName);
        var pieces = Symbols.Runtime.UsedBy(code).Select(piece => heldTypes.TryGetValue(piece.Name, out var name)
            ? piece with { Text = $"typedef {name} {piece.Name};" }
            : piece with { Text = CTokens.Rename(piece.Text, PublicStatus) });
        var runtime = RuntimeLibrary.Print(pieces);
        var used = new HashSet<string>(CTokens.Names(runtime));
        var sizes = CObjects.SizeNames.Where(used.Contains)
            .Select(size => $"#define {size} {NumberText.Of(functions.Objects.Sizes[size])}");
        string[] sections =
        [
            Description(), .. Includes(layout), .. Refusals(), string.Join("\n", sizes), runtime,
            "/* ---- The controller ---- */", code,
        ];
        return string.Join("\n\n", sections.Where(section => section.Length > 0)) + "\n";
    }

    private string PublicStatus(string name) => name.StartsWith(RuntimeStatus, StringComparison.Ordinal)
        ? Symbols.Api.Constant(name.Substring(RuntimeStatus.Length))
        : name;

    private string Description()
    {
        var description = program.Description;
        var paragraphs = description.Sections.Where(section => section.Lines.Count > 0)
            .Select(section => section.Lines.Select(line => "  " + line).Prepend(section.Title))
            .Prepend(description.Summary)
            .Prepend([header.Origin]);
        return CComments.Block(paragraphs.SelectMany(lines => lines.Prepend("")).Skip(1));
    }

    private IEnumerable<string> Includes(string layout)
    {
        var (handle, constant) = (Symbols.Api.Handle, Symbols.PublicConstant("Layout"));
        yield return $"""
            #include "{handle}.h"

            #if !defined({constant}) || {constant} != 0x{layout}
            #error "{handle}.h was not generated with this file: its precision or its spec is another."
            #endif
            #undef {handle}_init

            #include <float.h>
            #include <math.h>
            """;
        if (precision == Precision.Double) yield break;
        yield return """
            /* avr-libc has none. */
            #ifndef HUGE_VALF
            #define HUGE_VALF ((float)INFINITY)
            #endif
            """;
    }

    /// <summary>The ways to compile that would make a status untrue.</summary>
    private IEnumerable<string> Refusals()
    {
        yield return """
            #if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \
                || defined(_M_FP_FAST) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
            #error "The controller relies on IEEE 754 rounding and NaN. Compile this file without -ffast-math or its parts."
            #endif
            """;
        if (precision == Precision.Double)
        {
            yield return """
                #if DBL_MANT_DIG < 53
                #error "This target's double is a short one. Generate the controller with --precision float."
                #endif

                /* The proofs allow for a literal's rounding to a double, and for no more. */
                typedef char compile_this_file_without_fsingle_precision_constant[sizeof 0.1 > sizeof 0.1f ? 1 : -1];
                """;
        }

        if (!program.IsGuarded) yield break;
        yield return $"""
            #if FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2{(precision == Precision.Single ? " || FLT_EVAL_METHOD == 1" : "")}
            #error "The guard needs each operation rounded to its type. On 32-bit x86, add -msse2 -mfpmath=sse."
            #endif
            """;
    }
}
