namespace SafeCodegen.C.Tests;

/// <summary>Options and modes that no macro shows, and that would make a status untrue.</summary>
public class ArithmeticTests
{
    private const string Accepted = "init 0, good state 0, NaN 32, infinity 32, inside 1";
    private const string Refused = "init -2, good state -1, NaN -1, infinity -1, inside 0";

    // It goes on after a refusal, as a careless program would.
    private const string Program = """
        #include <fenv.h>
        #include <math.h>
        #include <stdio.h>
        #include "swing_controller.h"

        static swing_controller controller;

        static int filter(swing_real angle)
        {
            swing_real state[] = {angle, 0}, wish[] = {1}, input[1];
            return swing_controller_filter(&controller, state, wish, input);
        }

        int main(void)
        {
        #ifdef ROUNDING
            fesetround(ROUNDING);
        #endif
            const swing_real rest[] = {0, 0};
            printf("init %d, ", swing_controller_init(&controller));
        #ifdef OVERRULE
            controller.is_ready = true;
        #endif
            printf("good state %d, ", filter(0));
            printf("NaN %d, ", filter(NAN));
            printf("infinity %d, ", filter(INFINITY));
            printf("inside %d", swing_controller_is_inside_safe_set(&controller, rest));
        }

        """;

    private static CBuild Swing => CBuild.Example("swing");

    [Theory]
    [InlineData(Precision.Double, "gcc -O3 -march=native -ffp-contract=fast -fno-math-errno -fno-trapping-math")]
    [InlineData(Precision.Single, "gcc -O1 -fsingle-precision-constant")]
    [InlineData(Precision.Single, "clang -O2 -march=native -ffp-contract=fast -fno-math-errno")]
    public void Options_that_keep_to_IEEE_754_are_accepted(Precision precision, string compiler) =>
        Assert.Equal(Accepted, Run(precision, compiler));

    [Theory]
    [InlineData(Precision.Single, "-O1 -fno-honor-nans")]
    [InlineData(Precision.Double, "-O2 -ffast-math -fhonor-infinities")]
    [InlineData(Precision.Single, "-O1 -ffast-math -fhonor-nans")]
    [InlineData(Precision.Double, "-O1 -fno-honor-infinities")]
    [InlineData(Precision.Double, "-O1 -fassociative-math -fno-signed-zeros")]
    [InlineData(Precision.Single, "-O1 -freciprocal-math")]
    public void Init_refuses_the_parts_of_fast_math_that_clang_does_not_announce(Precision precision, string flags) =>
        Assert.Equal(Refused, Run(precision, $"clang {flags}"));

    [Theory]
    [InlineData(Precision.Double, "-O0 -fno-honor-nans")]
    [InlineData(Precision.Double, "-O2 -fno-honor-nans")]
    [InlineData(Precision.Single, "-O2 -ffast-math -fhonor-infinities")]
    public void A_state_that_is_not_finite_is_seen_even_by_code_that_ignores_NaN(Precision precision, string flags) =>
        Assert.Contains("NaN 32, infinity 32", Run(precision, $"clang {flags}", "-DOVERRULE"));

    [Theory]
    [InlineData(Precision.Double, "-ffast-math -fno-finite-math-only")]
    [InlineData(Precision.Single, "-Ofast -fno-finite-math-only")]
    [InlineData(Precision.Double, "-DROUNDING=FE_UPWARD")]
    [InlineData(Precision.Single, "-DROUNDING=FE_DOWNWARD")]
    [InlineData(Precision.Double, "-DROUNDING=FE_TOWARDZERO")]
    public void Init_refuses_a_processor_that_flushes_to_zero_or_rounds_otherwise(Precision precision, string linker) =>
        Assert.Equal(Refused, Run(precision, "gcc -O0", linker));

    [Fact]
    public void Double_does_not_compile_with_literals_of_single_precision()
    {
        using var folder = new Workspace();
        folder.Write(Swing.Files(Precision.Double));
        var (exitCode, output) = folder.Try("gcc -fsingle-precision-constant -fsyntax-only *.c");
        Assert.NotEqual(0, exitCode);
        Assert.Contains("compile_this_file_without_fsingle_precision_constant", output);
    }

    private static string Run(Precision precision, string compiler, string programFlags = "")
    {
        using var folder = new Workspace();
        folder.Write([.. Swing.Files(precision), ("main.c", Program)]);
        folder.Run($"{compiler} -c swing_controller.c && gcc {programFlags} main.c swing_controller.o -lm");
        return folder.Run("./a.out");
    }
}
