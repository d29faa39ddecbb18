using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Tests.Algebra;
using static SafeCodegen.Compiler.Tests.Specs.SpecReading;

namespace SafeCodegen.Compiler.Tests.Specs;

public class ExpressionTests
{
    private const double X = 0.3;

    public static TheoryData<string, double> Meanings => new()
    {
        { "-x^2", -(X * X) }, { "2^3^2", 512 }, { "2**-1", 0.5 }, { "-2^2", -4 }, { "1/2*x", X / 2 }, { "8/4/2", 1 }, { "1 - 2 - 3", -4 }, { "x - -1", X + 1 },
        { ".5 + 5. + 1E+1 + 010", 25.5 }, { "log(x) + log10(1000)", Math.Log(X) + 3 }, { "atan2(x, -1)", Math.Atan2(X, -1) }, { "hypot(x, 0.4, 1.2)", 1.3 },
        { "max(1,2,3) - min(4, x, 2)", 3 - X }, { "sign(-x)*abs(-x)", -X }, { "SIN(x) + Cos(PI)", Math.Sin(X) - 1 }, { "c^x", Math.Pow(2, X) },
        { "asin(x) + 2*acos(x) + 3*atan(x) + 4*tan(x)", Math.Asin(X) + (2 * Math.Acos(X)) + (3 * Math.Atan(X)) + (4 * Math.Tan(X)) },
        { "sinh(x) + 2*cosh(x) + 3*tanh(x) + 4*exp(x)", Math.Sinh(X) + (2 * Math.Cosh(X)) + (3 * Math.Tanh(X)) + (4 * Math.Exp(X)) },
        { "−2×x² · π ÷ 10⁻³", -2000 * X * X * Math.PI }, { "√(x) + 30°", Math.Sqrt(X) + (Math.PI / 6) }, { "if(c == 2, x, 1/(c - 2))", X },
    };

    [Theory]
    [MemberData(nameof(Meanings))]
    public void An_expression_means_what_it_does_on_paper(string text, double expected) =>
        Assert.Equal(expected, Margin(text + " >= 0").At(("x", X)), 1e-12);

    [Theory]
    [InlineData(">", "001")]
    [InlineData(">=", "011")]
    [InlineData("<", "100")]
    [InlineData("≤", "110")]
    [InlineData("==", "010")]
    [InlineData("!=", "101")]
    public void A_choice_and_its_conditions_follow_the_comparison(string comparison, string belowAtAbove)
    {
        var barrier = Clean(Matrices.Edit("x <= 0.5", $"if(x {comparison} 1, 1/v, 0) >= 0")).Barriers[0];
        var condition = Assert.Single(barrier.Operations.Single(operation => operation.Kind == OperationKind.Division).Conditions);
        for (var x = 0; x < 3; x++)
        {
            var test = condition.Test.At(("x", x));
            Assert.Equal(belowAtAbove[x] - '0', barrier.Margin.At(("x", x), ("v", 1)));
            Assert.Equal(belowAtAbove[x] == '1', (condition.IsEquality ? test == 0 : test > 0) == condition.Holds);
        }
    }

    [Fact]
    public void A_printed_formula_reads_back_with_its_value()
    {
        var random = new Random(1);
        var drawn = Enumerable.Range(0, 300).Select(_ => RandomFormula.Of(random, 4, "x", "v"));
        foreach (var text in drawn.Append("(x^v)^2").Append("1/(x^v)^0.3"))
        {
            var written = Margin(text + " >= 0");
            var read = Margin(Formula.Exactly(written, SpecLimits.ExpressionCharacters) + " >= 0");

            var expected = written.At(("x", X), ("v", 0.7));
            Assert.Equal(expected, read.At(("x", X), ("v", 0.7)), 1e-9 * (1 + Math.Abs(expected)));
        }
    }

    [Fact]
    public void Decimal_numbers_are_exact() => Assert.True(Margin("x*(0.1 + 0.2) >= 0.3*x").IsZero);

    [Theory]
    [InlineData("e")]
    [InlineData("t")]
    [InlineData("error")]
    [InlineData("lambda")]
    [InlineData("θ")]
    [InlineData("गति")]
    [InlineData("base")]
    [InlineData("null")]
    [InlineData("no")]
    [InlineData("Min")]
    [InlineData("x2")]
    [InlineData("X")]
    public void Any_name_that_is_not_a_function_is_free(string name)
    {
        var spec = Clean(Matrices.Edit("  v:", $"  {name}:").Edit("x, v]", $"x, {name}]")
            + $"controller: {{window: 2*error}}\nscenario: {{duration: 1, start: {{{name}: 1}}, track: {{x: t}}}}");

        Assert.Same(spec.States[1].Symbol, spec.Plant.Matrices!.F[0][1]);
        Assert.Equal(SymbolRole.Error, Assert.Single(spec.Controller.Window!.Value.Symbols()).Role);
        Assert.Equal(SymbolRole.Time, Assert.IsType<Symbol>(spec.Scenario!.Track.Value[0].Path).Role);
    }

    [Fact]
    public void A_constant_named_pi_is_the_users() =>
        Assert.Equal(3, Clean(Matrices.Edit("c: 2", "pi: 3").Edit("0.5\n", "pi\n")).Barriers[0].Margin.At(("x", 0)));

    [Fact]
    public void An_element_of_theta_may_share_its_name_with_its_column_of_F() =>
        Assert.Equal("x^3, v", Clean(Matrices.Edit("[[x, v]]", "[[a, v]]") + "let: {a: x^3}").Plant.Matrices!.F.Show());

    [Fact]
    public void Definitions_come_in_any_order()
    {
        var spec = Clean(Matrices.Edit("c: 2", "c: 2*d, d: half + 1").Edit("x <= 0.5", "far <= c") + "let: {far: near^2, near: x + half, half: 1/2}");
        Assert.Equal(0.75, spec.Barriers[0].Margin.At(("x", 1)));
    }

    [Fact]
    public void Operations_keep_their_place_and_conditions_through_lets()
    {
        var text = Matrices.Edit("x <= 0.5", "if(v > 0, ratio, abs(x)) + x/x <= sqrt(c)") + "let: {ratio: ln(x)/v}";
        var found = Clean(text).Barriers[0].Operations.Select(operation => $"{operation.Kind} {operation.Span.Under(text)} {operation.Conditions.Count}");
        Assert.Equal(["Jump v > 0 0", "Kink abs(x) 1", "Division x 0", "Logarithm ln(x) 1", "Division v 1"], found);
    }

    private static Expr Margin(string keep) => Clean(Matrices.Edit("x <= 0.5", keep)).Barriers[0].Margin;
}
