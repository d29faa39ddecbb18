using System.Text;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Prints an expression in the spec's own syntax. A long formula is cut short.</summary>
public sealed class Formula
{
    private readonly StringBuilder _text = new();
    private readonly int _maxLength;
    private readonly Func<double, string> _number;

    private Formula(int maxLength, Func<double, string> number) => (_maxLength, _number) = (maxLength, number);

    /// <summary>For people: numbers have six digits.</summary>
    public static string Of(Expr expression, int maxLength = 400) => Print(expression, maxLength, NumberText.Rounded);

    /// <summary>For programs: each number reads back as the same double.</summary>
    public static string Exactly(Expr expression, int maxLength) => Print(expression, maxLength, NumberText.Exact);

    private static string Print(Expr expression, int maxLength, Func<double, string> number)
    {
        var formula = new Formula(maxLength, number);
        formula.Write(expression);
        return formula._text.Length > maxLength ? formula._text.ToString(0, maxLength) + " …" : formula._text.ToString();
    }

    private void Write(Expr node)
    {
        // Shared nodes make the full text exponentially longer than the graph.
        if (_text.Length > _maxLength) return;
        if (node.IsConstant) _text.Append(_number(node.Value));
        else if (node is Symbol symbol) _text.Append(symbol.Name);
        else if (node is Sum sum) WriteSum(sum);
        else if (node is Product product) WriteProduct(ConstantPart(product.Factors), product.Factors);
        else WriteCall((Call)node);
    }

    private void WriteSum(Sum sum)
    {
        var constant = sum.Constant.ToDouble() + sum.Terms.Where(term => term.Value.IsConstant)
            .Sum(term => term.Coefficient.ToDouble() * term.Value.Value);
        var terms = sum.Terms.Where(term => !term.Value.IsConstant)
            .Select(term => (Scale: term.Coefficient.ToDouble(),
                Factors: term.Value is Product product ? product.Factors : [new Factor(term.Value, 1)]))
            .Select(term => term with { Scale = term.Scale * ConstantPart(term.Factors) })
            .ToList();
        if (constant != 0) terms.Insert(constant > 0 && terms[0].Scale < 0 ? 0 : terms.Count, (constant, []));
        for (var i = 0; i < terms.Count; i++)
        {
            _text.Append(terms[i].Scale < 0 ? (i == 0 ? "-" : " - ") : (i == 0 ? "" : " + "));
            WriteProduct(Math.Abs(terms[i].Scale), terms[i].Factors);
        }
    }

    private static double ConstantPart(IEnumerable<Factor> factors) =>
        factors.Where(factor => factor.Base.IsConstant)
            .Aggregate(1.0, (total, factor) => total * PortableMath.Pow(factor.Base.Value, factor.Exponent.ToDouble()));

    private void WriteProduct(double scale, IReadOnlyList<Factor> factors)
    {
        var varying = factors.Where(factor => !factor.Base.IsConstant).OrderBy(factor => factor.Exponent.Sign < 0).ToList();
        var first = scale == 1 && varying.Any(factor => factor.Exponent.Sign > 0);
        if (!first) _text.Append(_number(scale));
        foreach (var factor in varying)
        {
            _text.Append(first ? "" : factor.Exponent.Sign > 0 ? "*" : "/");
            first = false;
            var exponent = factor.Exponent.Abs();
            var isRoot = exponent == Rational.Half;
            var isPowerOfPower = !exponent.IsOne && factor.Base is Call { Function: Function.Power };
            var bracketed = isRoot || isPowerOfPower || factor.Base is Sum or Product;
            _text.Append(isRoot ? "sqrt(" : bracketed ? "(" : "");
            Write(factor.Base);
            _text.Append(bracketed ? ")" : "");
            if (!isRoot && !exponent.IsOne) _text.Append('^').Append(_number(exponent.ToDouble()));
        }
    }

    private void WriteCall(Call call)
    {
        var (open, test) = call.Function switch
        {
            Function.IfPositive => ("if(", " > 0, "),
            Function.IfZero => ("if(", " == 0, "),
            Function.Power => ("(", ")^("),
            _ => (call.Function.ToString().ToLowerInvariant() + "(", ", "),
        };
        for (var i = 0; i < call.Operands.Count; i++)
        {
            _text.Append(i == 0 ? open : i == 1 ? test : ", ");
            Write(call.Operands[i]);
        }

        _text.Append(')');
    }
}
