namespace SafeCodegen.Runtime.Tests;

public class AffineFormsTests
{
    private static readonly Interval Unknown = new(double.NaN, double.NaN);

    [Fact]
    public void Every_range_and_hull_holds_the_exact_quantity()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var forms = new AffineForms(FormTrial.FormCount, FormTrial.SymbolCount, reservedCount: 1);
            new FormTrial((call, arguments) => FormTrial.Call(forms, call, arguments), value => value, new(seed)).Run(4 + (seed % 40));
        }
    }

    /// <summary>Intervals would grow by a third at each turn.</summary>
    [Fact]
    public void A_square_that_is_turned_many_times_keeps_its_size()
    {
        var (forms, (sine, cosine)) = (new AffineForms(4, 16, 0), Math.SinCos(Math.PI / 6));
        forms.Set(0, new(-1, 1));
        forms.Set(1, new(-1, 1));
        for (var turn = 0; turn < 120; turn++)
        {
            forms.Reduce(0, 2, 2);
            Combine(forms, 2, cosine, -sine);
            Combine(forms, 3, sine, cosine);
            forms.Swap(0, 2, 2);
        }

        Assert.InRange(forms.Range(0).High, 1, 1 + 1e-10);
    }

    [Fact]
    public void Narrowing_a_symbol_narrows_every_form_that_holds_it()
    {
        var forms = new AffineForms(3, 8, 1);
        forms.Set(0, new(1, 3));
        forms.Own(0, 0, 3);
        Combine(forms, 2, -10, 0);
        forms.Narrow(0, new(0, 0.5), 3);
        Assert.Equal(-25, forms.Range(2).Low, 1e-12);
        Assert.Equal(-20, forms.Range(2).High, 1e-12);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_number_that_is_not_finite_gives_no_bound_and_spoils_no_other_form(double bad)
    {
        var forms = new AffineForms(3, 16, 0);
        forms.Set(0, new(1, 2));
        forms.Set(1, new(0, bad));
        forms.Reduce(0, 3, 3);
        Combine(forms, 2, 1, 1);
        Assert.False(forms.Range(2).High < double.PositiveInfinity);

        forms.Set(1, new(5, 5));
        Combine(forms, 2, 1, 1);
        Assert.Equal(6, forms.Range(2).Low, 1e-12);
        Assert.Equal(7, forms.Range(2).High, 1e-12);
    }

    private static void Combine(AffineForms forms, int target, double first, double second)
    {
        forms.Begin();
        forms.Add(0, first, 0);
        forms.Add(1, second, 0);
        forms.Store(target, 0, 0, Unknown);
    }
}
