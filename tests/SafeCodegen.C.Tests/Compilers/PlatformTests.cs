using System.Text.RegularExpressions;

namespace SafeCodegen.C.Tests;

public class PlatformTests
{
    private const string ForWindows = "clang --target=x86_64-w64-mingw32 -isystem /usr/share/mingw-w64/include";

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Each_example_compiles_under_clang_without_a_warning(string name)
    {
        foreach (var precision in new[] { Precision.Double, Precision.Single })
        {
            using var folder = new Workspace();
            var files = CBuild.Example(name).Files(precision);
            folder.Write(files);
            folder.Run($"clang {Workspace.Strict} -c *.c");

            // Python pickles the struct, and an FMU saves it.
            var types = Regex.Matches(
                Regex.Replace(files[0].Text, @"(?s)/\*.*?\*/", ""), @"typedef struct.*?\n}", RegexOptions.Singleline);
            Assert.All(types, type => Assert.DoesNotMatch(@"[ (]\*[a-z]", type.Value));
        }
    }

    [Fact]
    public void Every_macro_of_windows_h_that_a_name_could_become_is_avoided()
    {
        using var folder = new Workspace();
        var macros = Regex.Matches(
            folder.Run($"echo '#include <windows.h>' | {ForWindows} -x c -dM -E -"),
            @"^#define ([a-z][a-z0-9_]*)( (?!\1$)|$)", RegexOptions.Multiline).Select(macro => macro.Groups[1].Value);
        Assert.Contains("rad1", macros);
        Assert.Empty(macros.Intersect(macros.Select(CSymbols.Identifier)));

        folder.Write(CBuild.From("""
            name: Dialog
            sample_time: 0.01
            states: {rad: {range: [-2, 2], error: 0.001}, hyper: [-2, 2]}
            inputs: {edt1: [-5, 5]}
            unknowns: {interface: [0, 1]}
            parameters: {rad1: {value: 1, range: [0.5, 2]}}
            dynamics: {rad: hyper, hyper: edt1 + interface}
            barriers: {stc1: rad <= rad1}
            """).Files(Precision.Double));
        folder.Run($"{ForWindows} -include windows.h -Wall -Werror -fsyntax-only *.c");
    }

    [Fact]
    public void A_header_of_the_other_precision_stops_the_compiler_or_the_linker()
    {
        var swing = CBuild.Example("swing");
        var (inDouble, inFloat) = (swing.Files(Precision.Double), swing.Files(Precision.Single));
        using var folder = new Workspace();
        folder.Write([.. inFloat, ("main.c", """
            #include "swing_controller.h"
            int main(void) { swing_controller controller; return swing_controller_init(&controller); }
            """)]);
        folder.Run("gcc -c *.c && gcc *.o -lm && ./a.out");

        folder.Write([inDouble[0]]);
        Assert.Matches("#error .*was not generated with this file", folder.Try("gcc -c swing_controller.c").Output);
        folder.Write(inDouble);
        Assert.Matches("undefined reference to .swing_controller_init_float",
            folder.Try("gcc main.o swing_controller.c -lm").Output);
    }
}
