using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Tests.Algebra;

public class ExpressionGraphTests
{
    private readonly ExpressionGraph _graph = new();
    private readonly Symbol _x;
    private readonly Symbol _y;

    public ExpressionGraphTests() =>
        (_x, _y) = (_graph.Symbol("x", SymbolRole.State, 0), _graph.Symbol("y", SymbolRole.State, 1));

    [Fact]
    public void Equal_expressions_are_one_object()
    {
        Assert.Same((_x + _y) * _y, _y * (_y + _x));
        Assert.Same(((2 * _x) + -6) * _y, 2 * ((_x + -3) * _y));
        Assert.Same(_graph.Zero, _x - _x);
        Assert.Same(_x + 1, (_x + 1).Sqrt() * (_x + 1).Sqrt());
    }

    [Fact]
    public void The_root_of_a_square_is_not_the_number() => Assert.Equal(3, _x.Pow(2).Sqrt().Evaluate(_ => -3));

    [Fact]
    public void Constants_stay_exact()
    {
        Assert.True((_graph.Number(new(1, 10)) + new Rational(2, 10) + new Rational(-3, 10)).IsZero);
        Assert.True(_graph.Call(Function.Cos, Rational.Half * _graph.Pi).IsZero);
        Assert.Same(_graph.Number(2), _graph.Number(2).Sqrt().Pow(2));
    }

    [Fact]
    public void Roots_of_numbers_have_one_form_and_keep_their_value()
    {
        Expr Root(int top, int bottom = 1) => _graph.Number(new(top, bottom)).Sqrt();
        Assert.Same(2 * Root(2), Root(8));
        Assert.Same(Root(2) * Root(3), Root(6));
        Assert.Same(Rational.Half * Root(2), Root(1, 2));
        Assert.True(new ExactZero().Holds(((Root(2) + 1) * (Root(2) + -1)) + -1));
        Assert.False(new ExactZero().Holds(Root(2) + Root(3) - Root(5)));
        var random = new Random(1);
        for (var i = 0; i < 500; i++)
        {
            var value = new Rational(random.Next(1, 100_000), random.Next(1, 100_000));
            var exponent = new Rational(random.Next(-9, 10), random.Next(2, 6));
            Assert.Equal(1, _graph.Number(value).Pow(exponent).Value / Math.Pow(value.ToDouble(), exponent.ToDouble()), 1e-13);
        }
    }

    [Fact]
    public void Exact_angles_agree_with_the_framework()
    {
        for (var twelfths = -30; twelfths <= 30; twelfths++)
        {
            var angle = new Rational(twelfths, 12) * _graph.Pi;
            Assert.Equal(Math.Sin(angle.Value), _graph.Call(Function.Sin, angle).Value, 1e-14);
            Assert.Equal(Math.Cos(angle.Value), _graph.Call(Function.Cos, angle).Value, 1e-14);
            if (Math.Abs(twelfths) % 12 != 6) Assert.Equal(Math.Tan(angle.Value), _graph.Call(Function.Tan, angle).Value, 1e-12);
        }
    }

    [Fact]
    public void Identically_zero_has_no_threshold()
    {
        var zero = new ExactZero();
        var expanded = (_x + _y).Pow(2) - _x.Pow(2) - (2 * (_x * _y)) - _y.Pow(2);
        Assert.True(zero.Holds(expanded));
        Assert.True(zero.Holds(_graph.Call(Function.Sin, _x).Pow(2) + _graph.Call(Function.Cos, _x).Pow(2) + -1));
        Assert.True(zero.Holds(((_x.Pow(2) + -1) / (_x + 1)) - _x + 1));
        Assert.False(zero.Holds(expanded + (((Rational)10).Pow(-300) * _x)));
        Assert.False(zero.Holds(_graph.Call(Function.Abs, _x) - _x));
        Assert.False(zero.Holds(2147483399 * _x));
    }

    [Fact]
    public void A_flat_branch_has_zero_derivatives_of_every_order()
    {
        Expr Positive(Expr value) => _graph.Call(Function.Max, _graph.Zero, value);
        Expr[] flat =
        [
            Positive(_x).Sqrt(),
            (Positive(_x).Pow(2) + Positive(_y).Pow(2)).Sqrt(),
            Positive(_x).Pow(new Rational(3, 2)),
            _graph.Call(Function.Asin, _graph.Call(Function.Max, -_graph.One, _x)),
        ];
        foreach (var expression in flat)
        {
            var derivative = expression;
            for (var order = 1; order <= 4; order++)
            {
                derivative = _graph.Derivative(derivative, _x);
                Assert.Equal(0, derivative.Evaluate(_ => -2));
            }
        }
    }

    [Fact]
    public void A_second_derivative_is_right_where_the_first_is_zero()
    {
        var root = (_graph.Call(Function.Abs, _x) + _y.Pow(2)).Sqrt();
        Assert.Equal(0.5, _graph.Derivative(_graph.Derivative(root, _y), _y).Evaluate(symbol => symbol == _x ? 4 : 0), 1e-15);
    }

    [Fact]
    public void Nesting_past_the_limit_is_refused() =>
        Assert.Throws<LimitExceededException>(() =>
            Enumerable.Range(0, 10_000).Aggregate((Expr)_x, (inner, _) => _graph.Call(Function.Sin, inner)));

    [Fact]
    public void A_formula_of_exponential_length_is_cut_short()
    {
        var doubled = Enumerable.Range(0, 80)
            .Aggregate((Expr)_x, (inner, _) => _graph.Call(Function.Sin, inner) * _graph.Call(Function.Cos, inner));
        Assert.EndsWith("…", doubled.ToString(), StringComparison.Ordinal);
    }
}
