namespace SafeCodegen.Compiler.Algebra;

/// <summary>Makes the expressions of one spec, simplified and hash-consed. For one thread at a time.</summary>
public sealed class ExpressionGraph
{
    /// <summary>Passes over the graph recurse, and a stack overflow would kill the compiler.</summary>
    public const int MaxDepth = 300;

    /// <summary>The most nodes and operands that may be built, new or not. It bounds time as well as memory.</summary>
    public const int MaxSize = 5_000_000;

    private readonly Dictionary<Expr, Expr> _nodes = new(SameNode.Instance);
    private readonly Dictionary<Symbol, Derivation> _partials = [];
    private long _size;

    public ExpressionGraph()
    {
        Zero = Number(0);
        One = Number(1);
        Pi = Intern(new Call(this, Function.Pi, []));
    }

    public Expr Zero { get; }

    public Expr One { get; }

    public Expr Pi { get; }

    public Expr Number(Rational value) => Intern(new Number(this, value));

    public Symbol Symbol(string name, SymbolRole role, int index) => (Symbol)Intern(new Symbol(this, name, role, index));

    public Expr Add(IEnumerable<Expr> terms) => SumRules.Combine(this, 0, terms.Select(term => new Term(1, term)));

    public Expr Multiply(IEnumerable<Expr> factors) =>
        ProductRules.Combine(this, factors.Select(factor => new Factor(factor, 1)));

    public Expr Dot(IEnumerable<Expr> left, IEnumerable<Expr> right) =>
        Add(left.Zip(right, (a, b) => a.IsZero || b.IsZero ? Zero : a * b));

    public Expr Call(Function function, params Expr[] arguments) =>
        CallRules.Simplify(this, function, arguments) ?? Intern(new Call(this, function, arguments));

    /// <summary>∂expression/∂symbol, memoised.</summary>
    public Expr Derivative(Expr expression, Symbol symbol)
    {
        if (!_partials.TryGetValue(symbol, out var partial))
            _partials[symbol] = partial = new Derivation(new Dictionary<Symbol, Expr> { [symbol] = One });
        return partial.Of(expression);
    }

    /// <summary>A sum, product or call like the node, which may be another graph's, on other operands.</summary>
    internal Expr Rebuild(Expr node, Func<Expr, Expr> operand) => node switch
    {
        Sum sum => SumRules.Combine(this, sum.Constant, sum.Terms.Select(term => term with { Value = operand(term.Value) })),
        Product product => ProductRules.Combine(
            this, product.Factors.Select(factor => factor with { Base = operand(factor.Base) })),
        _ => Call(((Call)node).Function, [.. node.Operands.Select(operand)]),
    };

    internal Expr Intern(Expr node)
    {
        _size += 1 + node.Operands.Count;
        if (_size > MaxSize)
            throw new LimitExceededException(FormattableString.Invariant($"the algebra needs more than {MaxSize} terms"));
        if (_nodes.TryGetValue(node, out var known)) return known;
        if (node.Depth > MaxDepth)
            throw new LimitExceededException(FormattableString.Invariant($"an expression nests more than {MaxDepth} deep"));
        node.Id = _nodes.Count;
        _nodes.Add(node, node);
        return node;
    }

    /// <summary>Compares one level only: the operands are interned already.</summary>
    private sealed class SameNode : IEqualityComparer<Expr>
    {
        public static SameNode Instance { get; } = new();

        public bool Equals(Expr x, Expr y) => (x, y) switch
        {
            (Number a, Number b) => a.Exact == b.Exact,
            (Symbol a, Symbol b) => a.Role == b.Role && a.Index == b.Index && a.Name == b.Name,
            (Sum a, Sum b) => a.Constant == b.Constant && a.Terms.SequenceEqual(b.Terms),
            (Product a, Product b) => a.Factors.SequenceEqual(b.Factors),
            (Call a, Call b) => a.Function == b.Function && a.Operands.SequenceEqual(b.Operands),
            _ => false,
        };

        public int GetHashCode(Expr node) => node switch
        {
            Number number => number.Exact.GetHashCode(),
            Symbol symbol => Mix(symbol.Name.GetHashCode(), symbol.Index),
            Sum sum => sum.Terms.Aggregate(
                sum.Constant.GetHashCode(), (hash, term) => Mix(Mix(hash, term.Value.Id), term.Coefficient.GetHashCode())),
            Product product => product.Factors.Aggregate(
                7, (hash, factor) => Mix(Mix(hash, factor.Base.Id), factor.Exponent.GetHashCode())),
            _ => node.Operands.Aggregate((int)((Call)node).Function, (hash, operand) => Mix(hash, operand.Id)),
        };

        private static int Mix(int hash, int value) => unchecked((hash * -1521134295) + value);
    }
}
