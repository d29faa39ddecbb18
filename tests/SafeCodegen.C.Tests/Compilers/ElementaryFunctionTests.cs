using System.Globalization;
using Xunit.Abstractions;

namespace SafeCodegen.C.Tests;

/// <summary>The source's own functions of a float, against libm's of a double.</summary>
public class ElementaryFunctionTests(ITestOutputHelper output)
{
    // The guard allows for 16 epsilons, of which its own widening may use 1.
    private const double MostEpsilons = 8;

    private const string Program = """
        #include <stdio.h>
        #include <stdlib.h>

        static double worst;
        static uint64_t seed = 1;

        static void compare(real found, double exact)
        {
            double error = fabs(found - exact) / (EPSILON * fmax(fabs(exact), SMALLEST));
            if (isnan(exact) || is_nan(found)) error = isnan(exact) && is_nan(found) ? 0 : INFINITY;
            else if (!is_finite(found))
                error = exact / copysign(FLT_MAX, found) > 1 - 8 * (double)EPSILON ? 0 : INFINITY;
            if (!(error <= worst)) worst = isnan(error) ? INFINITY : error;
        }

        static void report(const char *name)
        {
            printf("%s %g\n", name, fmin(worst, 1e99));
            worst = 0;
        }

        static uint32_t random_bits(void)
        {
            seed = seed * 6364136223846793005u + 1442695040888963407u;
            return (uint32_t)(seed >> 32);
        }

        static const real special[] = {0, 1, 2, 3, 0.5, 1e-45, 1e-38, 16777215, 3e38, INFINITY, NAN};

        #define ONE(own, exact) \
            for (uint64_t bits = 0; bits >> 32 == 0; bits += stride) \
                compare(own(real_of(bits)), exact(real_of(bits))); \
            for (int i = 0; i < 22; i++) compare(own(SPECIAL(i)), exact(SPECIAL(i))); \
            report(#exact)
        #define SPECIAL(i) ((i) % 2 ? -special[(i) / 2] : special[(i) / 2])

        int main(int count, char **arguments)
        {
            const uint64_t stride = strtoul(arguments[count - 1], NULL, 10), pairs = 50000000 / stride + 500000;
            ONE(float_exp, exp);
            ONE(float_log, log);
            ONE(float_log10, log10);
            ONE(float_sinh, sinh);
            ONE(float_cosh, cosh);
            ONE(float_tanh, tanh);
            ONE(float_asin, asin);
            ONE(float_acos, acos);
            ONE(float_atan, atan);

            for (int i = 0; i < 22 * 22; i++)
                compare(float_atan2(SPECIAL(i / 22), SPECIAL(i % 22)), atan2(SPECIAL(i / 22), SPECIAL(i % 22)));
            for (uint64_t i = 0; i < pairs; i++)
            {
                const real y = real_of(random_bits());
                const real x = i % 2 ? real_of(random_bits()) : y * ((int32_t)random_bits() / 5e8);
                compare(float_atan2(y, x), atan2(y, x));
            }
            report("atan2");

            /* Any base, and bases near 1, each with an exponent that takes the power anywhere in a float's range. */
            for (int i = 0; i < 22 * 22; i++)
            {
                const real x = SPECIAL(i / 22), y = SPECIAL(i % 22);
                if (x != -INFINITY && bits_of(x) != bits_of(-0.0f)) compare(float_pow(x, y), pow(x, y));
            }
            for (uint64_t i = 0; i < pairs; i++)
            {
                const int nearness = random_bits() % 20;
                const real x = i % 2 ? real_of(random_bits()) : 1 + ldexp((int32_t)random_bits(), -31 - nearness);
                const real y = (int32_t)random_bits() / 2e7 / log(fabs(x));
                if (is_nan(x) || is_nan(y)) continue;
                compare(float_pow(x, i % 3 ? y : roundf(y)), pow(x, i % 3 ? y : roundf(y)));
            }
            report("pow");
        }
        """;

    /// <summary>With FLOAT_STRIDE=1, every float is tried.</summary>
    [Theory]
    [InlineData("-O2 -ffp-contract=off")]
    [InlineData("-O2 -march=native -ffp-contract=fast")]
    public void Each_is_within_what_the_guard_allows_for(string flags)
    {
        using var folder = new Workspace();
        folder.Write([("main.c", SharedLibrary.BehindRuntime(Precision.Single, "UNUSED", Program))]);
        var stride = Effort.Of("FLOAT_STRIDE", 2003);
        var lines = folder.Run($"gcc {flags} main.c -lm && ./a.out {stride}").Trim().Split('\n');
        output.WriteLine(string.Join(", ", lines));
        Assert.Equal(11, lines.Length);
        Assert.All(lines, line =>
            Assert.True(double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture) <= MostEpsilons, line));
    }

    [Fact]
    public void A_controller_in_float_takes_no_inexact_function_from_libm()
    {
        using var folder = new Workspace();
        folder.Write(CBuild.From("""
            name: Functions
            sample_time: 0.01
            states: {x: {range: [0.1, 0.9], error: 0.001}}
            inputs: {u: [-50, 50]}
            dynamics:
              x: >-
                u + exp(x) + log(x) + log10(x) + x^1.37 + 2^x + sinh(x) + cosh(x) + tanh(x) + sin(x) + cos(2*x) + tan(x)
                + asin(x) + acos(x) + atan(x) + atan2(x, 2 - x) + sqrt(x)
            barriers: {top: x <= 0.8}
            """).Files(Precision.Single));
        var needed = folder.Run($"gcc {Workspace.Strict} -c *.c && nm -u -j *.o").Split();
        Assert.Empty(needed.Except(["", "sqrtf", "floorf", "fabsf", "memcpy", "memmove", "memset"]));
    }
}
