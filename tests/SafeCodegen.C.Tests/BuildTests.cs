using SafeCodegen.Compiler.Model;

namespace SafeCodegen.C.Tests;

/// <summary>What the two files promise to compilers and linkers.</summary>
public class BuildTests
{
    private static CBuild Everything =>
        CBuild.From(Specs.Rover.WithThetaSet("{inequalities: [drag + slope <= 0.8]}"), ControlMethod.Ebsf, smid: true);

    private static CBuild Guarded => CBuild.Example("swing");

    [Theory]
    [InlineData(Precision.Double, "-O0")]
    [InlineData(Precision.Double, "-O3")]
    [InlineData(Precision.Single, "-O2")]
    [InlineData(Precision.Single, "-Os")]
    public void It_has_no_warning_no_global_and_a_bounded_stack_and_needs_only_libm(Precision precision, string level)
    {
        using var folder = new Workspace();
        folder.Write([.. Everything.Files(precision), .. Guarded.Files(precision)]);
        folder.Run($"gcc {Workspace.Strict} {level} -fno-pic -fno-stack-protector -fstack-usage -fcallgraph-info -c *.c");

        // A compiler may call the three mem functions for any loop, and every freestanding target has them.
        var libm = folder.Run("nm -D --defined-only -j $(gcc -print-file-name=libm.so.6) | cut -d@ -f1").Split();
        Assert.Empty(folder.Run("nm -u -j *.o").Split().Except([.. libm, "memcpy", "memmove", "memset"]));
        Assert.DoesNotMatch(" [BbCDd] ", folder.Run("nm *.o"));
        Assert.DoesNotMatch(@"dynamic\n", folder.Run("cat *.su"));

        // tsort fails on a cycle of calls.
        var calls = folder.Run("""sed -nE 's/^edge.*sourcename: "([^"]*)" targetname: "([^"]*)".*/\1 \2/p' *.ci | tee calls""");
        Assert.All(calls.Split('\n', StringSplitOptions.RemoveEmptyEntries), call => Assert.Distinct(call.Split(' ')));
        folder.Run("test -s calls && tsort calls");
    }

    [Fact]
    public void Two_controllers_of_different_types_link_into_one_CPlusPlus_program()
    {
        using var folder = new Workspace();
        folder.Write([.. Everything.Files(Precision.Double), .. Guarded.Files(Precision.Single), ("main.cpp", """
            #include <cmath>
            #include "rover_controller.h"
            #include "swing_controller.h"

            int main()
            {
                rover_controller rover;
                swing_controller swing;
                rover_controller_init(&rover);
                swing_controller_init(&swing);
                const double position[ROVER_STATES] = {0, -1, 0, 0}, none[ROVER_INPUTS] = {0, 0};
                const float angle[SWING_STATES] = {0, 0}, nominal[SWING_INPUTS] = {0.25f};
                double forces[ROVER_INPUTS];
                float torque[SWING_INPUTS], again[SWING_INPUTS];
                swing_controller copy = swing;
                const bool safe = ROVER_IS_SAFE(rover_controller_step(&rover, position, none, forces))
                    && SWING_IS_SAFE(swing_controller_filter(&swing, angle, nominal, torque))
                    && SWING_IS_SAFE(swing_controller_filter(&copy, angle, nominal, again));
                return safe && std::isfinite(forces[0]) && torque[0] == 0.25f && again[0] == 0.25f ? 0 : 1;
            }

            """)]);
        const string Sanitizers = "-fsanitize=undefined,bounds-strict -fno-sanitize-recover";
        folder.Run($"gcc {Workspace.Strict} {Sanitizers} -c *.c");
        folder.Run($"g++ -std=c++11 -pedantic -Wall -Wextra -Werror {Sanitizers} main.cpp *.o && ./a.out");
    }

    [Theory]
    [InlineData("-ffast-math", "-ffast-math")]
    [InlineData("-Ofast", "-ffast-math")]
    [InlineData("-ffinite-math-only", "-ffast-math")]
    [InlineData("-funsafe-math-optimizations", "-ffast-math")]
    [InlineData("-U__FLT_EVAL_METHOD__ -D__FLT_EVAL_METHOD__=2", "-mfpmath=sse")]
    [InlineData("-U__DBL_MANT_DIG__ -D__DBL_MANT_DIG__=24", "--precision float")]
    public void A_way_to_compile_that_would_make_a_status_untrue_is_refused(string flags, string advice)
    {
        using var folder = new Workspace();
        folder.Write(Guarded.Files(Precision.Double));
        var (exitCode, output) = folder.Try($"gcc -std=c99 {flags} -fsyntax-only *.c");
        Assert.NotEqual(0, exitCode);
        Assert.Matches($"#error .*{advice}", output);
    }
}
