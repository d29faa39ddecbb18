using SafeCodegen.Runtime;
using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

public class AffineFormsTests
{
    /// <summary>The cases are those of <see cref="FormCall"/>.</summary>
    private const string Shim = """
        static affine_forms f;
        int start(void)
        {
            static affine_forms empty;
            f = empty;
            forms_init(&f, 1);
            return 0;
        }
        int run(int call, real *a, real *answer)
        {
            const interval unknown = {NAN, NAN}, first_pair = {a[0], a[1]}, second_pair = {a[1], a[2]};
            const int form = (int)a[0], other = (int)a[1];
            interval found = {0, 0};
            switch (call)
            {
            case 0: forms_set(&f, form, second_pair); break;
            case 1: forms_copy(&f, form, other, 1); break;
            case 2: forms_swap(&f, form, other, 1); break;
            case 3: forms_widen(&f, form, a[1], unknown); break;
            case 4: forms_own(&f, 0, 0, FORM_COUNT); break;
            case 5: forms_narrow(&f, 0, first_pair, FORM_COUNT); break;
            case 6: forms_reduce(&f, 1, FORM_COUNT - 1, form); break;
            case 7: forms_begin(&f); break;
            case 8: forms_add(&f, form, a[1], a[2]); break;
            case 9: forms_store(&f, form, a[1], a[2], unknown); break;
            case 10: found = forms_hull(&f, a[0], a[1]); break;
            case 11: found = forms_range(&f, form); break;
            case 12: found.low = forms_centre(&f, form); break;
            case 13: found.low = forms_slope(&f, form, other); break;
            case 14: found.low = forms_slope_of_sum(&f, form); break;
            default: found.low = forms_overlap(&f, form, other); break;
            }
            answer[0] = found.low;
            answer[1] = found.high;
            return 0;
        }
        """;

    [Fact]
    public void In_double_both_forms_give_the_same_answers()
    {
        var library = Build(Precision.Double, "-O2 -ffp-contract=off");
        for (var seed = 0; seed < 300; seed++)
        {
            var forms = new AffineForms(FormTrial.FormCount, FormTrial.SymbolCount, reservedCount: 1);
            var expected = new FormTrial((call, arguments) => FormTrial.Call(forms, call, arguments), value => value, new(seed));
            expected.Run(40);
            Agreement.Check([.. expected.Answers], [.. Run(library, seed, 40).Answers], Agreement.InDouble, "answer");
        }
    }

    [Theory]
    [InlineData("-O1")]
    [InlineData("-O3 -march=native -ffp-contract=fast")]
    public void In_float_every_range_and_hull_holds_the_exact_quantity(string flags)
    {
        var library = Build(Precision.Single, flags);
        for (var seed = 0; seed < 600; seed++) Run(library, seed, 4 + (seed % 40));
    }

    private static SharedLibrary Build(Precision precision, string flags) => SharedLibrary.OfRuntime(
        precision, $"FORM_COUNT = {FormTrial.FormCount}, FORM_SYMBOLS = {FormTrial.SymbolCount}", Shim, flags);

    private static FormTrial Run(SharedLibrary library, int seed, int operations)
    {
        library.Call("start");
        var trial = new FormTrial(Call, library.Round, new(seed));
        trial.Run(operations);
        return trial;

        double[] Call(FormCall call, double[] arguments)
        {
            double[] padded = [.. arguments, 0, 0, 0], answer = [0, 0];
            library.Call("run", (int)call, padded, answer);
            return answer;
        }
    }
}
