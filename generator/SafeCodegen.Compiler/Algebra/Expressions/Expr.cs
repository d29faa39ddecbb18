namespace SafeCodegen.Compiler.Algebra;

/// <summary>An immutable node of an <see cref="ExpressionGraph"/>. Equal expressions are the same object.</summary>
public abstract class Expr
{
    private double? _value;

    private protected Expr(ExpressionGraph graph, IReadOnlyList<Expr> operands)
    {
        Graph = graph;
        Operands = operands;
        IsConstant = this is not Symbol;
        foreach (var operand in operands)
        {
            Depth = Math.Max(Depth, operand.Depth + 1);
            IsConstant &= operand.IsConstant;
        }
    }

    public ExpressionGraph Graph { get; }

    public IReadOnlyList<Expr> Operands { get; }

    public int Depth { get; }

    /// <summary>Holds no symbol. It need not be a <see cref="Number"/>: π and √2 stay exact too.</summary>
    public bool IsConstant { get; }

    /// <summary>The value of a constant; NaN or infinite where it is undefined.</summary>
    public double Value => _value ??= IsConstant
        ? Evaluation.Apply(this, operand => operand.Value)
        : throw new InvalidOperationException("Not a constant.");

    /// <summary>Is written as 0. <see cref="ExactZero"/> also sees through brackets.</summary>
    public bool IsZero => this is Number { Exact.IsZero: true };

    internal int Id { get; set; }

    public static Expr operator +(Expr a, Expr b) => a.Graph.Add([a, b]);

    public static Expr operator +(Expr a, Rational b) => a + a.Graph.Number(b);

    public static Expr operator -(Expr a) => -1 * a;

    public static Expr operator -(Expr a, Expr b) => SumRules.Combine(a.Graph, 0, [new(1, a), new(-1, b)]);

    public static Expr operator *(Rational a, Expr b) => SumRules.Combine(b.Graph, 0, [new(a, b)]);

    public static Expr operator *(Expr a, Expr b) => a.Graph.Multiply([a, b]);

    public static Expr operator /(Expr a, Expr b) => ProductRules.Combine(a.Graph, [new(a, 1), new(b, -1)]);

    public Expr Pow(Rational exponent) => ProductRules.Combine(Graph, [new(this, exponent)]);

    public Expr Pow(Expr exponent) => Graph.Call(Function.Power, this, exponent);

    public Expr Sqrt() => Pow(Rational.Half);

    public override string ToString() => Formula.Of(this);
}

public sealed class Number : Expr
{
    internal Number(ExpressionGraph graph, Rational exact) : base(graph, []) => Exact = exact;

    public Rational Exact { get; }
}

/// <summary>A variable: element <see cref="Index"/> of the vector that <see cref="Role"/> names.</summary>
public sealed class Symbol : Expr
{
    internal Symbol(ExpressionGraph graph, string name, SymbolRole role, int index) : base(graph, []) =>
        (Name, Role, Index) = (name, role, index);

    public string Name { get; }

    public SymbolRole Role { get; }

    public int Index { get; }
}

/// <summary>Constant + Σ coefficient·value, where no value is a sum or a number. A scaled value is a sum of one term.</summary>
public sealed class Sum : Expr
{
    internal Sum(ExpressionGraph graph, Rational constant, Term[] terms)
        : base(graph, Array.ConvertAll(terms, term => term.Value)) => (Constant, Terms) = (constant, terms);

    public Rational Constant { get; }

    public IReadOnlyList<Term> Terms { get; }
}

/// <summary>Π base^exponent. Quotients and roots are negative and fractional exponents.</summary>
public sealed class Product : Expr
{
    internal Product(ExpressionGraph graph, Factor[] factors)
        : base(graph, Array.ConvertAll(factors, factor => factor.Base)) => Factors = factors;

    public IReadOnlyList<Factor> Factors { get; }

    /// <summary>The product of some of its factors.</summary>
    public Expr Only(Func<Factor, bool> isKept) =>
        Graph.Multiply(Factors.Where(isKept).Select(factor => factor.Base.Pow(factor.Exponent)));
}

public sealed class Call : Expr
{
    internal Call(ExpressionGraph graph, Function function, Expr[] arguments) : base(graph, arguments) => Function = function;

    public Function Function { get; }
}

public readonly record struct Term(Rational Coefficient, Expr Value);

public readonly record struct Factor(Expr Base, Rational Exponent);
