using System.Text.RegularExpressions;

namespace SafeCodegen.C.Tests;

public class InterfaceTests
{
    private const int BadCall = -1;

    private static readonly string Awkward =
        File.ReadAllText(Repository.PathOf("tests/embedding/native/awkward.safe.yaml"));

    [Fact]
    public void A_program_for_the_Native_AOT_library_needs_only_init_in_place_of_create()
    {
        using var folder = new Workspace();
        var program = File.ReadAllText(Repository.PathOf("tests/embedding/native/calls.c"))
            .Edit("*controller = CALL(create)();", "storage, *controller = &storage;\n    CALL(init)(controller);");
        folder.Write([.. CBuild.From(Awkward).Files(Precision.Double),
            ("calls.c", Regex.Replace(program, @"CALL\(destroy\).*", ""))]);
        folder.Run("gcc -std=c99 -fsanitize=undefined -fno-sanitize-recover *.c -lm && ./a.out");
    }

    [Fact]
    public void A_bad_call_changes_nothing()
    {
        var build = CBuild.From(Awkward);
        var (used, fresh) = (build.Instance(Precision.Double), build.Instance(Precision.Double));
        double[] state = [1.9, 1], one = [1], input = [0], expected = [0];
        Assert.Equal(BadCall, used.Call("track_path", state, one, null, 1, input));
        Assert.Equal(BadCall, used.Call("track_path", state, one, one, -1, input));
        Assert.Equal(BadCall, used.Call("filter", null, one, input));
        Assert.Equal(BadCall, used.Call("reset_to", new[] { double.NaN }, one));
        Assert.Equal(BadCall, used.Call("set_parameters", [null]));
        Assert.Equal(BadCall, used.Call("set_row", -1, 0, one));
        Assert.Equal(BadCall, used.Call("set_row", 0, -1, one));
        Assert.Equal(BadCall, used.Call("enable_row", 0, 2, 0));
        Assert.Equal(fresh.Call("track", state, one, expected), used.Call("track_path", state, one, null, 0, input));
        Assert.Equal(expected, input);
    }

    /// <summary>
    /// Keywords, macros and functions of C, C++ and libm; our own names; and names that become one in snake case.
    /// </summary>
    [Theory]
    [InlineData("Row", "cbf", "errno", "linux", "sinf", "isnan", "NULL", "restrict", "real")]
    [InlineData("Status", "cbf", "self", "interval", "interval_add", "lesser", "int32_t", "EPSILON", "INT8_MAX")]
    [InlineData("M", "ebsf", "fabs", "NAN", "class", "advance", "state", "bool", "M_PI")]
    [InlineData("_", "cbf", "real", "__", "_", "imag", "attribute", "inline", "asm")]
    [InlineData("Timer", "ebsf", "myName", "my_name", "_x", "Δθ", "y1", "controller", "timer_real")]
    public void Any_names_compile_and_mean_what_they_do_in_CSharp(
        string name, string method, string position, string speed, string input, string unknown, string parameter,
        string barrier, string column)
    {
        var build = CBuild.From($$"""
            name: {{name}}
            sample_time: 0.01
            states: {"{{position}}": [-2, 2], "{{speed}}": [-2, 2]}
            inputs: {"{{input}}": [-20, 20]}
            unknowns: {"{{unknown}}": [0, 1]}
            parameters: {"{{parameter}}": {value: 1, range: [0, 2]} }
            dynamics: {"{{position}}": "{{speed}}", "{{speed}}": "{{input}} + {{unknown}}*abs({{speed}}) + sin({{position}})"}
            barriers:
              "{{barrier}}": {keep: "{{position}} <= {{parameter}} + {{column}}", each: [{"{{column}}": 0}, {"{{column}}": 1}]}
            controller: {method: {{method}} }
            """);
        AgreementTests.Walk(build);

        using var folder = new Workspace();
        var files = build.Files(Precision.Single);
        folder.Write([.. files, ("user.cpp", $"#include <cerrno>\n#include <cmath>\n#include \"{files[0].Name}\"\n")]);
        folder.Run("gcc -std=gnu2x -D_GNU_SOURCE -include errno.h -Wall -Wextra -Werror -fsyntax-only *.c");
        folder.Run("g++ -std=gnu++20 -fsyntax-only user.cpp");
        Assert.All(files, file => Assert.True(file.Text.All(char.IsAscii)));
    }
}
